#pragma once

// Changing a file that others may be using: cutting it, copying it and swapping it for another.

#include <cstdint>
#include <string>

#include <huffstream/platform/file.hpp>

namespace huffstream::platform {

void truncate_file(int file, std::uint64_t size);

/// Where the last write to a file that is open for appending ended.
std::uint64_t offset_of(int file);

/// A path for the same name that a later change of the working folder does not affect. It is
/// `path` itself if the working folder cannot be reached from the root.
std::string anchored_path(const std::string& path);

/// The name that `path` stands for once symbolic links in its last part are followed. No file
/// need have it.
std::string link_target(const std::string& path);

/// Whether the two open files have the same owner, group, mode and access list.
bool has_same_access(int one, int other);

}  // namespace huffstream::platform
