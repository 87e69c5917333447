add_subdirectory(common)

huffstream_add_command(huffstream ALIASES hfscat unhuffstream LIBRARIES huffstream_cli_common)
get_target_property(sources huffstream_command SOURCES)
list(FILTER sources EXCLUDE REGEX "/src/cli/common/")
set_target_properties(huffstream_command PROPERTIES SOURCES "${sources}")
