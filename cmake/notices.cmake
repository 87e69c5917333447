# The notices of the libraries that are compiled into ours, copied from the system that builds it.

set(huffstream_notices ${PROJECT_BINARY_DIR}/notices)

# For a library whose terms are the first comment of a header.
function(huffstream_notice_from_header name header)
  file(READ ${header} text LIMIT 8192)
  string(FIND "${text}" "*/" end)
  string(SUBSTRING "${text}" 0 ${end} text)
  if(NOT text MATCHES "Copyright")
    message(FATAL_ERROR "${header} does not start with its notice, which packages must carry")
  endif()
  file(WRITE ${huffstream_notices}/${name}.txt "${text}*/\n")
endfunction()

# GCC's terms for its runtime, which the commands may have linked in. Systems keep them in different
# places. The runtime's exception does not demand a copy, so a system that has none is no error.
function(huffstream_notice_of_runtime)
  string(REGEX MATCH "^[0-9]+" major "${CMAKE_CXX_COMPILER_VERSION}")
  foreach(place IN ITEMS doc/libstdc++-${major}-dev/copyright doc/libstdc++6/copyright
          licenses/gcc/COPYING.RUNTIME licenses/gcc-libs/RUNTIME.LIBRARY.EXCEPTION)
    if(EXISTS /usr/share/${place})
      file(READ /usr/share/${place} text)
      file(WRITE ${huffstream_notices}/gcc-runtime.txt "${text}")
      return()
    endif()
  endforeach()
endfunction()

function(huffstream_install_notices destination)
  huffstream_notice_from_header(xxHash ${HUFFSTREAM_XXHASH_HEADER})
  if(HUFFSTREAM_BUILD_COMMAND AND HUFFSTREAM_HAS_STATIC_RUNTIME)
    huffstream_notice_of_runtime()
  endif()
  install(DIRECTORY ${huffstream_notices}/ DESTINATION ${destination})
endfunction()
