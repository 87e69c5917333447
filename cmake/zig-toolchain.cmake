# Cross-compiles with Zig's Clang, which brings other systems' headers and C libraries.
# Set ZIG to the program, and ZIG_TARGET to a target such as x86_64-linux-musl.

set(CMAKE_TRY_COMPILE_PLATFORM_VARIABLES ZIG ZIG_TARGET)
string(REGEX MATCH "^[^-]+" CMAKE_SYSTEM_PROCESSOR ${ZIG_TARGET})
# Given the target this way, CMake identifies the compiler without linking, which takes minutes.
set(CMAKE_CXX_COMPILER_TARGET ${ZIG_TARGET})
# Without optimisation, Zig would turn UBSan on.
set(CMAKE_CXX_COMPILER ${ZIG} c++ -fno-sanitize=undefined -g0)
set(CMAKE_DISABLE_PRECOMPILE_HEADERS ON)

if(ZIG_TARGET MATCHES "-linux-")
  set(CMAKE_SYSTEM_NAME Linux)
  return()
endif()

# The other systems are only compiled for, so nothing may need their linkers.
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
if(ZIG_TARGET MATCHES "-macos")
  set(CMAKE_SYSTEM_NAME Darwin)
  set(CMAKE_INSTALL_NAME_TOOL install_name_tool)
else()
  set(CMAKE_SYSTEM_NAME FreeBSD)
endif()
