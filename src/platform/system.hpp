#pragma once

// HUFFSTREAM_LINUX is 1 where Linux's own calls may be used. The CMake option
// HUFFSTREAM_POSIX_ONLY turns them off, so that the plain POSIX paths are tested too.
#if defined(__linux__) && !defined(HUFFSTREAM_POSIX_ONLY)
#define HUFFSTREAM_LINUX 1
#else
#define HUFFSTREAM_LINUX 0
#endif
