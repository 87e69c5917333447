# What the commands share. They include its headers as "common/NAME.hpp".

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(huffstream_cli_common STATIC ${sources})
target_include_directories(huffstream_cli_common PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/..)
target_compile_definitions(huffstream_cli_common PRIVATE _FILE_OFFSET_BITS=64)
target_compile_options(huffstream_cli_common PRIVATE $<$<CONFIG:Release>:-O2>)
target_link_libraries(huffstream_cli_common PUBLIC
  $<IF:$<BOOL:${HUFFSTREAM_LINK_SHARED}>,huffstream_shared,huffstream>)
huffstream_warnings(huffstream_cli_common)
