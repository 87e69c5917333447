include(${PROJECT_SOURCE_DIR}/format-spec/targets.cmake)
target_link_libraries(search_tests PRIVATE spec_decoder spec_forge)
