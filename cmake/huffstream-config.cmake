# find_package(huffstream) gives huffstream::huffstream, which is static, and huffstream::shared.

include(CMakeFindDependencyMacro)
find_dependency(Threads)

include("${CMAKE_CURRENT_LIST_DIR}/huffstream-targets.cmake")
