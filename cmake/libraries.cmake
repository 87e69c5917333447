# The libraries that users link.

add_library(huffstream STATIC $<TARGET_OBJECTS:huffstream_objects>)
add_library(huffstream::huffstream ALIAS huffstream)
target_compile_features(huffstream PUBLIC cxx_std_20)
target_include_directories(huffstream PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(huffstream PRIVATE Threads::Threads)

# For the command, tests, benchmarks and fuzzers, which also see the private headers.
add_library(huffstream_internal INTERFACE)
target_include_directories(huffstream_internal INTERFACE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(huffstream_internal INTERFACE huffstream Threads::Threads)
