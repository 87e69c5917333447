# A user's project. With HUFFSTREAM_GIT_URL it fetches the library, and otherwise finds it.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX)

if(HUFFSTREAM_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(huffstream GIT_REPOSITORY ${HUFFSTREAM_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(huffstream)
else()
  find_package(huffstream 1 REQUIRED)
  add_executable(shared_consumer main.cpp)
  target_link_libraries(shared_consumer PRIVATE huffstream::shared)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE huffstream::huffstream)
