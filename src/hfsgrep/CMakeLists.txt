# A cross-compiler must not be given the host's RE2.
find_package(PkgConfig QUIET)
if(PkgConfig_FOUND AND (NOT CMAKE_CROSSCOMPILING OR DEFINED ENV{PKG_CONFIG_LIBDIR}))
  pkg_check_modules(RE2 QUIET IMPORTED_TARGET re2)
endif()
if(NOT TARGET PkgConfig::RE2)
  message(STATUS "hfsgrep is left out: it needs RE2 (libre2-dev) and pkg-config")
  return()
endif()

# RE2 brings the shared C++ runtime.
set(HUFFSTREAM_STATIC_RUNTIME OFF)
huffstream_add_command(hfsgrep LIBRARIES huffstream_cli_common PkgConfig::RE2)
