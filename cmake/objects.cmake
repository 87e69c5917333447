# The library's code, compiled once for the static and the shared library.

find_package(Threads REQUIRED)

# xxHash is compiled into each kernel from its header, so users need not link it. It is copied
# because a cross-compiler must not see the rest of the host's include folder.
find_file(HUFFSTREAM_XXHASH_HEADER xxhash.h NO_CMAKE_FIND_ROOT_PATH REQUIRED)
configure_file(${HUFFSTREAM_XXHASH_HEADER} ${PROJECT_BINARY_DIR}/xxhash/xxhash.h COPYONLY)
file(STRINGS ${HUFFSTREAM_XXHASH_HEADER} xxhash_version REGEX "define XXH_VERSION_(MAJOR|MINOR) ")
string(REGEX MATCHALL "[0-9]+" xxhash_version "${xxhash_version}")
list(JOIN xxhash_version . xxhash_version)
if(xxhash_version VERSION_LESS 0.8)
  message(FATAL_ERROR "xxHash 0.8 or later is needed: earlier versions compute other checksums. "
    "${HUFFSTREAM_XXHASH_HEADER} is of version ${xxhash_version}; HUFFSTREAM_XXHASH_HEADER names another.")
endif()

function(huffstream_object_library target)
  add_library(${target} OBJECT ${ARGN})
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_definitions(${target} PRIVATE HUFFSTREAM_VERSION="${PROJECT_VERSION}")
  target_include_directories(${target} PRIVATE include src)
  target_include_directories(${target} SYSTEM PRIVATE ${PROJECT_BINARY_DIR}/xxhash)
  target_link_libraries(${target} PRIVATE Threads::Threads)
  set_target_properties(${target} PROPERTIES
    POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  huffstream_warnings(${target})
endfunction()

# The calls to the operating system. The shared library hides them, so a command that links it
# takes these objects too.
file(GLOB_RECURSE platform_sources CONFIGURE_DEPENDS src/platform/*.cpp)
huffstream_object_library(huffstream_platform ${platform_sources})
if(HUFFSTREAM_POSIX_ONLY)
  target_compile_definitions(huffstream_platform PRIVATE HUFFSTREAM_POSIX_ONLY)
endif()

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} src/*.cpp)
foreach(folder IN ITEMS src/platform src/python ${command_folders})
  list(FILTER library_sources EXCLUDE REGEX "^${folder}/")
endforeach()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  list(FILTER library_sources EXCLUDE REGEX "neon\\.cpp$")
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  list(FILTER library_sources EXCLUDE REGEX "(ssse3|avx2|avx512)\\.cpp$")
else()
  list(FILTER library_sources EXCLUDE REGEX "(neon|ssse3|avx2|avx512)\\.cpp$")
endif()

# A file's name gives its instruction set. src/kernels/select.cpp checks for the same features.
set(ssse3_flags -mssse3 -msse4.1 -mpopcnt)
set(avx2_flags -mavx2 -mbmi -mbmi2 -mpopcnt)
set(avx512_flags ${avx2_flags} -mavx512f -mavx512bw -mavx512dq -mavx512vl -mavx512vbmi
                 -mavx512vbmi2 -mavx512vpopcntdq -mavx512bitalg -mgfni)

# Kernels are always compiled file by file. So are the other hot loops in a Release build, since
# what the compiler inlines depends on the size of the unit.
set(separate_folders kernels)
if(CMAKE_BUILD_TYPE STREQUAL "Release")
  list(APPEND separate_folders huffman model)
endif()

foreach(source IN LISTS library_sources)
  if(source MATCHES "(ssse3|avx2|avx512)\\.cpp$")
    set_source_files_properties(${source} PROPERTIES
      COMPILE_OPTIONS "${${CMAKE_MATCH_1}_flags}" SKIP_PRECOMPILE_HEADERS ON)
  endif()
  string(REGEX REPLACE "^src/([^/]+)/.*" "\\1" folder ${source})
  if(NOT folder IN_LIST separate_folders)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endif()
endforeach()

huffstream_object_library(huffstream_objects ${library_sources})
set_target_properties(huffstream_objects PROPERTIES UNITY_BUILD_MODE GROUP)
target_precompile_headers(huffstream_objects PRIVATE ${huffstream_standard_headers})
