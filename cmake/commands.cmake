# huffstream_add_command(NAME [ALIASES alias...] [LIBRARIES target...])
#
# Builds the calling folder's sources as the command NAME, whose target is NAME_command, and
# installs it with its aliases, man page and completions. It sees only include/ and that folder,
# so whatever a command can do, a user of the library can.

include(CheckLinkerFlag)
include(GNUInstallDirs)

# Loading libstdc++ as a shared library takes longer than compressing a small file.
option(HUFFSTREAM_STATIC_RUNTIME "Link the C++ runtime into the commands, if possible" ON)
option(HUFFSTREAM_LINK_SHARED "Link the commands against the shared library" OFF)
if(HUFFSTREAM_LINK_SHARED AND NOT HUFFSTREAM_BUILD_SHARED)
  message(FATAL_ERROR "HUFFSTREAM_LINK_SHARED needs HUFFSTREAM_BUILD_SHARED")
endif()

add_custom_target(huffstream_commands)

function(huffstream_link_runtime target)
  # Sanitizers replace parts of the runtime, and a shared library would bring a second copy of it.
  if(NOT HUFFSTREAM_STATIC_RUNTIME OR HUFFSTREAM_LINK_SHARED OR CMAKE_CXX_FLAGS MATCHES "-fsanitize")
    return()
  endif()
  set(options -static-libstdc++ -static-libgcc -Wl,--gc-sections,--as-needed)
  check_linker_flag(CXX "${options}" HUFFSTREAM_HAS_STATIC_RUNTIME)
  if(HUFFSTREAM_HAS_STATIC_RUNTIME)
    target_link_options(${target} PRIVATE ${options})
  endif()
endfunction()

function(huffstream_install_manuals name)
  # man, bash and fish look a command up by its own name, so each alias gets a copy.
  set(docs ${PROJECT_SOURCE_DIR}/docs)
  foreach(alias IN ITEMS ${name} ${ARGN})
    install(FILES ${docs}/man/${name}.1 RENAME ${alias}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
    install(FILES ${docs}/completions/${name}.bash RENAME ${alias}
            DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
    install(FILES ${docs}/completions/${name}.fish RENAME ${alias}.fish
            DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)
  endforeach()
  install(FILES ${docs}/completions/_${name} DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
endfunction()

function(huffstream_add_command name)
  cmake_parse_arguments(PARSE_ARGV 1 command "" "" "ALIASES;LIBRARIES")
  set(target ${name}_command)

  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${target} ${sources})
  add_dependencies(huffstream_commands ${target})
  set_target_properties(${target} PROPERTIES
    OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(${target} PRIVATE _FILE_OFFSET_BITS=64)
  huffstream_warnings(${target})
  # At -O3, GCC 12 sees an overlap that is not there in "text" + std::string. The time goes into the
  # library in any case.
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O2>)

  if(HUFFSTREAM_LINK_SHARED)
    target_link_libraries(${target} PRIVATE huffstream_shared $<TARGET_OBJECTS:huffstream_platform>)
  else()
    target_link_libraries(${target} PRIVATE huffstream)
  endif()
  target_link_libraries(${target} PRIVATE Threads::Threads ${command_LIBRARIES})
  huffstream_link_runtime(${target})

  install(TARGETS ${target} RUNTIME DESTINATION ${CMAKE_INSTALL_BINDIR})
  foreach(alias IN LISTS command_ALIASES)
    add_custom_command(TARGET ${target} POST_BUILD
      COMMAND ${CMAKE_COMMAND} -E create_symlink ${name} $<TARGET_FILE_DIR:${target}>/${alias})
    install(FILES $<TARGET_FILE_DIR:${target}>/${alias} DESTINATION ${CMAKE_INSTALL_BINDIR})
  endforeach()
  huffstream_install_manuals(${name} ${command_ALIASES})
endfunction()
