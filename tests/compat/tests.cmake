# Each numbered folder holds what one release offered. docs/development.md says how to add one.

if(NOT TARGET huffstream_shared)
  return()
endif()
find_package(Boost REQUIRED)

file(GLOB releases CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_LIST_DIR} ${CMAKE_CURRENT_LIST_DIR}/[0-9]*)
foreach(release IN LISTS releases)
  set(frozen ${CMAKE_CURRENT_LIST_DIR}/${release})
  set(name compat-${release})

  # The same programs as they were built then, and as they would be built today. Both are linked
  # with today's shared library.
  file(GLOB programs CONFIGURE_DEPENDS ${frozen}/programs/*.cpp)
  foreach(age old new)
    add_executable(${name}-${age} ${programs})
    target_link_libraries(${name}-${age} PRIVATE huffstream::shared Boost::headers)
    target_compile_options(${name}-${age} PRIVATE -O0)
  endforeach()
  target_include_directories(${name}-old BEFORE PRIVATE ${frozen}/include)
  # Each program must find all that it needs in the one header that it includes.
  set_target_properties(${name}-new PROPERTIES UNITY_BUILD OFF)
  set_source_files_properties(${frozen}/programs/layouts.cpp PROPERTIES
    COMPILE_OPTIONS -fno-access-control)

  # The programs check their own results, and print the layouts that their headers describe.
  add_test(NAME ${name}-programs
    COMMAND bash -ec [[old=$("$0"); new=$("$1"); diff <(echo "$old") <(echo "$new")]]
            $<TARGET_FILE:${name}-old> $<TARGET_FILE:${name}-new>)

  # The mangled names are those of 64-bit Linux with libstdc++.
  add_test(NAME ${name}-symbols
    COMMAND ${CMAKE_CURRENT_LIST_DIR}/symbols $<TARGET_FILE:huffstream_shared> ${frozen}/symbols.txt)
  if(NOT (CMAKE_SYSTEM_NAME STREQUAL "Linux" AND CMAKE_SIZEOF_VOID_P EQUAL 8
          AND "stdc++" IN_LIST CMAKE_CXX_IMPLICIT_LINK_LIBRARIES))
    set_tests_properties(${name}-symbols PROPERTIES DISABLED ON)
  endif()

  if(TARGET huffstream_command)
    include(${PROJECT_SOURCE_DIR}/format-spec/targets.cmake)
    add_test(NAME ${name}-commands
      COMMAND ${frozen}/commands $<TARGET_FILE_DIR:huffstream_command> $<TARGET_FILE:second-decoder>)
  endif()
endforeach()
