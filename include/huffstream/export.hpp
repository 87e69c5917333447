#pragma once

// Every public header includes this one before its own code.
#if defined(__cplusplus) && __cplusplus <= 201703L
#error "huffstream needs C++20: compile with -std=c++20 or later"
// A compiler carries on after #error, into dozens of others. A missing file stops it.
#include "stopping here, since huffstream needs C++20"
#endif

/// Marks a public name. The shared library hides all others.
#define HUFFSTREAM_API __attribute__((visibility("default")))
/// Marks a private class nested in a public one.
#define HUFFSTREAM_LOCAL __attribute__((visibility("hidden")))
