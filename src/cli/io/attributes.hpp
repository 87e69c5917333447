#pragma once

// An output is never more readable than its source, not even briefly.

#include <sys/types.h>

#include <string>

#include "io/descriptor.hpp"
#include "io/input.hpp"

namespace huffstream::cli {

/// The mode for open(2), to which the umask applies, of a file at `path` with `source`'s data.
mode_t creation_mode(const input& source, const std::string& path);

}  // namespace huffstream::cli
