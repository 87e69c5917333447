# A user's project in C alone. Its main.c is the example in docs/c.md.
cmake_minimum_required(VERSION 3.21)
project(c_consumer LANGUAGES C)

find_package(huffstream 1 REQUIRED)
foreach(library huffstream shared)
  add_executable(with_${library} main.c)
  target_link_libraries(with_${library} PRIVATE huffstream::${library})
endforeach()
