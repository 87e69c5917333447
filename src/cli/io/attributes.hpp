#pragma once

// An output is never more readable than its source, not even briefly.

#include <sys/types.h>

#include <string>

#include "cli/io/input.hpp"

namespace huffstream::cli {

/// The mode for open(2), to which the umask applies, of a file at `path` with `source`'s data.
mode_t creation_mode(const input& source, const std::string& path);

/// Gives `file` the owner, group, permissions and times of `source`, as far as that is allowed.
/// What a file system refuses, as FAT does, is left out; the file then stays private.
void copy_attributes(const input& source, int file);

}  // namespace huffstream::cli
