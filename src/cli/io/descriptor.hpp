#pragma once

#include <sys/stat.h>

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

#include <huffstream/platform/file.hpp>

namespace huffstream::cli {

using platform::descriptor;

/// open(2) that outlasts signals and never takes a controlling terminal. Sets `errno` on failure.
descriptor open_file(const std::string& path, int flags, mode_t mode = 0);

/// Writes all of `bytes`, also to a non-blocking descriptor. False, with `errno`, if it cannot.
bool write_all(int file, std::span<const std::byte> bytes) noexcept;

}  // namespace huffstream::cli
