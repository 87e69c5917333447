# The library's code, compiled once for the static and the shared library.

find_package(Threads REQUIRED)

# xxHash is compiled into each kernel from its header, so users need not link it. It is copied
# because a cross-compiler must not see the rest of the host's include folder.
find_file(HUFFSTREAM_XXHASH_HEADER xxhash.h NO_CMAKE_FIND_ROOT_PATH REQUIRED)
configure_file(${HUFFSTREAM_XXHASH_HEADER} ${PROJECT_BINARY_DIR}/xxhash/xxhash.h COPYONLY)

function(huffstream_warnings target)
  if(HUFFSTREAM_STRICT)
    target_compile_options(${target} PRIVATE
      -Wall -Wextra -Wpedantic -Wconversion -Wsign-conversion -Wshadow -Wold-style-cast -Werror)
  endif()
endfunction()

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} src/*.cpp)
list(FILTER library_sources EXCLUDE REGEX "^src/cli/")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  list(FILTER library_sources EXCLUDE REGEX "neon\\.cpp$")
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  list(FILTER library_sources EXCLUDE REGEX "avx(2|512)\\.cpp$")
else()
  list(FILTER library_sources EXCLUDE REGEX "(neon|avx2|avx512)\\.cpp$")
endif()

# A file's name gives its instruction set. src/kernels/select.cpp checks for the same features.
set(avx2_flags -mavx2 -mbmi -mbmi2 -mpopcnt)
set(avx512_flags ${avx2_flags} -mavx512f -mavx512bw -mavx512dq -mavx512vl -mavx512vbmi
                 -mavx512vbmi2 -mavx512vpopcntdq -mavx512bitalg -mgfni)
foreach(source IN LISTS library_sources)
  if(source MATCHES "(avx2|avx512)\\.cpp$")
    set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS "${${CMAKE_MATCH_1}_flags}")
  endif()
  # With CMAKE_UNITY_BUILD, each folder but the kernels' is one translation unit.
  if(NOT source MATCHES "^src/kernels/" AND source MATCHES "^src/([a-z]+)/")
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${CMAKE_MATCH_1})
  endif()
endforeach()

add_library(huffstream_objects OBJECT ${library_sources})
target_compile_features(huffstream_objects PUBLIC cxx_std_20)
target_compile_definitions(huffstream_objects PRIVATE HUFFSTREAM_VERSION="${PROJECT_VERSION}")
target_include_directories(huffstream_objects PRIVATE include src)
target_include_directories(huffstream_objects SYSTEM PRIVATE ${PROJECT_BINARY_DIR}/xxhash)
target_link_libraries(huffstream_objects PRIVATE Threads::Threads)
set_target_properties(huffstream_objects PROPERTIES
  POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON
  UNITY_BUILD_MODE GROUP)
huffstream_warnings(huffstream_objects)

if(HUFFSTREAM_POSIX_ONLY)
  file(GLOB platform_sources src/platform/*.cpp)
  set_property(SOURCE ${platform_sources} APPEND PROPERTY COMPILE_DEFINITIONS HUFFSTREAM_POSIX_ONLY)
endif()
