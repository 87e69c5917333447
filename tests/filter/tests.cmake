# Only Boost's own filters and descriptor devices need its library.
find_package(Boost REQUIRED COMPONENTS iostreams)
target_link_libraries(filter_tests PRIVATE Boost::iostreams)

# The manual's examples become test cases.
find_program(PYTHON3 python3 REQUIRED)
set(manual ${PROJECT_SOURCE_DIR}/docs/library.md)
set(extractor ${CMAKE_CURRENT_LIST_DIR}/extract_examples.py)
add_custom_command(OUTPUT library_examples.cpp DEPENDS ${manual} ${extractor}
  COMMAND ${PYTHON3} ${extractor} ${manual} library_examples.cpp)
target_sources(filter_tests PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/library_examples.cpp)
