#pragma once

// Access lists, which POSIX left out and each system has in its own way. Linux's are copied. On
// macOS and FreeBSD they are found and removed, but not copied. Elsewhere none is ever seen.

#include <string>

namespace huffstream::platform {

struct access_list {
    /// Also true if the system failed to say.
    bool exists = false;
    /// The list in the system's form. Empty if it cannot be copied.
    std::string bytes;
};

access_list access_list_of(int file);

/// Replaces the file's list, or with one that does not exist removes it. False if that fails.
bool set_access_list(int file, const access_list& list) noexcept;

}  // namespace huffstream::platform
