include(GNUInstallDirs)
include(CheckLinkerFlag)

# Loading Boost and libstdc++ as shared libraries takes longer than compressing a small file.
option(HUFFSTREAM_STATIC_RUNTIME "Link Boost and the C++ runtime into the command, if possible" ON)

if(HUFFSTREAM_STATIC_RUNTIME)
  set(Boost_USE_STATIC_LIBS ON)
  find_package(Boost 1.74 QUIET CONFIG COMPONENTS program_options)
  unset(Boost_USE_STATIC_LIBS)
endif()
if(NOT TARGET Boost::program_options)
  find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS program_options)
endif()

file(GLOB_RECURSE command_sources CONFIGURE_DEPENDS *.cpp)
add_executable(huffstream_command ${command_sources})
set_target_properties(huffstream_command PROPERTIES
  OUTPUT_NAME huffstream RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(huffstream_command PRIVATE _FILE_OFFSET_BITS=64)
target_link_libraries(huffstream_command PRIVATE huffstream_internal Boost::program_options)
huffstream_warnings(huffstream_command)
# At -O3, GCC 12 sees an overlap that is not there in "text" + std::string. The time goes into the
# library in any case.
target_compile_options(huffstream_command PRIVATE $<$<CONFIG:Release>:-O2>)

# Sanitizers replace parts of the runtime, and a shared Boost would bring a second copy of it.
get_target_property(boost_type Boost::program_options TYPE)
if(HUFFSTREAM_STATIC_RUNTIME AND NOT boost_type STREQUAL "SHARED_LIBRARY"
   AND NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  check_linker_flag(CXX "-static-libstdc++;-static-libgcc;-Wl,--gc-sections,--as-needed"
                    HUFFSTREAM_HAS_STATIC_RUNTIME)
  if(HUFFSTREAM_HAS_STATIC_RUNTIME)
    target_link_options(huffstream_command PRIVATE
      -static-libstdc++ -static-libgcc -Wl,--gc-sections,--as-needed)
  endif()
endif()

install(TARGETS huffstream_command RUNTIME DESTINATION ${CMAKE_INSTALL_BINDIR})

foreach(alias hfscat unhuffstream)
  add_custom_command(TARGET huffstream_command POST_BUILD
    COMMAND ${CMAKE_COMMAND} -E create_symlink huffstream
            $<TARGET_FILE_DIR:huffstream_command>/${alias})
  install(FILES $<TARGET_FILE_DIR:huffstream_command>/${alias} DESTINATION ${CMAKE_INSTALL_BINDIR})
endforeach()

# man, bash and fish look a command up by its own name, so each alias gets a copy.
set(docs ${PROJECT_SOURCE_DIR}/docs)
foreach(name huffstream hfscat unhuffstream)
  install(FILES ${docs}/man/huffstream.1 RENAME ${name}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${docs}/completions/huffstream.bash RENAME ${name}
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  install(FILES ${docs}/completions/huffstream.fish RENAME ${name}.fish
          DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)
endforeach()
install(FILES ${docs}/completions/_huffstream DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
