#pragma once

#include <huffstream/platform/locks.hpp>

namespace huffstream::cli {

using platform::is_open_for_writing;

/// Whether one of our writers holds the file.
inline bool is_locked(int file) noexcept {
    return platform::is_live(file);
}

}  // namespace huffstream::cli
