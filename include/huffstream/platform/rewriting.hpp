#pragma once

// Changing a file that others may be using: cutting it, copying it and swapping it for another.

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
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

/// Copies the attributes that are neither of those, such as a security label, where it may.
void copy_extended_attributes(int from, int to);

/// Copies up to `size` bytes from `position` in one file to the offset of another, which must not
/// be open for appending. Returns how many: 0 at the end. Some file systems share the blocks.
std::size_t copy_some(int from, std::uint64_t position, int to, std::size_t size);

/// Makes every later write go to the file's end.
void set_appending(int file);

enum class exchange_result : std::uint8_t { done, name_is_gone, unsupported };

/// Makes two files swap their names, atomically. Only Linux and macOS can, on most file systems.
exchange_result exchange_names(const std::string& one, const std::string& other);

/// Whether names may be made and removed in the folder that holds `path`.
bool may_change_folder_of(const std::string& path);

/// The bytes that anyone may still write to the file system that holds `file`, if it tells.
std::optional<std::uint64_t> free_space(int file) noexcept;

std::chrono::system_clock::time_point modification_time(const file_status& status) noexcept;

}  // namespace huffstream::platform
