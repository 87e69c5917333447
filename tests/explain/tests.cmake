# These sources belong to the command, not the library.
file(GLOB explain_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/cli/explain/*.cpp)
target_sources(explain_tests PRIVATE ${explain_sources})
target_compile_definitions(explain_tests PRIVATE HUFFSTREAM_DOCS="${PROJECT_SOURCE_DIR}/docs")
target_include_directories(explain_tests PRIVATE ${PROJECT_SOURCE_DIR}/src/cli)
