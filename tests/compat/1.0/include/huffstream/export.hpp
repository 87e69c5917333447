#pragma once

/// Marks a public name. The shared library hides all others.
#define HUFFSTREAM_API __attribute__((visibility("default")))
/// Marks a private class nested in a public one.
#define HUFFSTREAM_LOCAL __attribute__((visibility("hidden")))
