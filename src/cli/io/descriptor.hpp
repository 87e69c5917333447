#pragma once

#include <sys/stat.h>

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

#include "base/descriptor.hpp"

namespace huffstream::cli {

using file_status = struct stat;

/// open(2) that outlasts signals and never takes a controlling terminal. Sets `errno` on failure.
descriptor open_file(const std::string& path, int flags, mode_t mode = 0);

/// Writes all of `bytes`, also to a non-blocking descriptor. False, with `errno`, if it cannot.
bool write_all(int file, std::span<const std::byte> bytes) noexcept;

/// Waits for poll(2)'s `events`, for a descriptor that someone else has made non-blocking.
void wait_for(int file, short events) noexcept;

/// Enlarges a pipe when the bytes that have passed, `before` and `after` one transfer, show that it
/// is busy. Pipe memory is rationed for each user, so idle pipes are left as they are.
void grow_busy_pipe(int file, std::uint64_t before, std::uint64_t after) noexcept;

/// Fills descriptors 0 to 2 if they are closed, or a message could land inside an archive.
void reserve_standard_descriptors();

inline bool is_same_file(const file_status& one, const file_status& other) noexcept {
    return one.st_dev == other.st_dev && one.st_ino == other.st_ino;
}

/// The start of `path` up to and including its last slash; empty if there is none.
inline std::string folder_of(const std::string& path) {
    return path.substr(0, path.rfind('/') + 1);
}

}  // namespace huffstream::cli
