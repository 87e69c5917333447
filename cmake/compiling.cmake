# How the project's own targets are compiled.
#
# Most of a small file's compile time goes into the standard headers. So a Release build compiles
# a folder's files as one unit (a unity build), and precompiles those headers for the rest.
# CMAKE_UNITY_BUILD and CMAKE_DISABLE_PRECOMPILE_HEADERS overrule that.

if(NOT DEFINED CMAKE_UNITY_BUILD AND CMAKE_BUILD_TYPE STREQUAL "Release")
  set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

set(huffstream_standard_headers <algorithm> <array> <atomic> <bit> <chrono> <cmath> <cstdint>
  <cstring> <functional> <ios> <limits> <memory> <mutex> <numeric> <optional> <span> <stdexcept>
  <string> <string_view> <system_error> <thread> <utility> <variant> <vector>)

function(huffstream_warnings target)
  set(shadow -Wshadow)
  if(CMAKE_UNITY_BUILD)
    # One file's private names are in scope in the next, where hiding them does no harm.
    set(shadow $<$<CXX_COMPILER_ID:GNU>:-Wshadow=local>)
    # GCC takes those files for headers, and objects to their unnamed namespaces.
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  endif()
  if(HUFFSTREAM_STRICT)
    target_compile_options(${target} PRIVATE
      -Wall -Wextra -Wpedantic -Wconversion -Wsign-conversion ${shadow} -Wold-style-cast -Werror)
  endif()
endfunction()
