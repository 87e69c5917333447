# This program also runs under emulators, so it needs no Boost, no command and no file.
include(${PROJECT_SOURCE_DIR}/format-spec/targets.cmake)
target_sources(trust_tests PRIVATE trust/memory_watch.cpp)
target_link_libraries(trust_tests PRIVATE spec_forge)
