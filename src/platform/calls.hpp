#pragma once

// Small wrappers of system calls that several files of this folder need.

#include <fcntl.h>
#include <poll.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <string>

#include <huffstream/platform/file.hpp>

namespace huffstream::platform {

/// open(2) that outlasts signals and never takes a controlling terminal. Sets `errno` on failure.
inline descriptor try_open(const std::string& path, int flags, mode_t mode = 0) noexcept {
    int number = -1;
    do {
        number = ::open(path.c_str(), flags | O_NOCTTY | O_CLOEXEC, mode);
    } while (number < 0 && errno == EINTR);
    return descriptor(number);
}

/// For a descriptor that someone else has made non-blocking.
inline void wait_until_ready(int file, short events) noexcept {
    pollfd watched{file, events, 0};
    ::poll(&watched, 1, -1);  // whatever ends the wait, the caller tries again
}

/// Whether an errno says that the system, or this file system, has no such operation.
inline bool is_unsupported(int cause) noexcept {
    constexpr std::array causes = {EINVAL, ENOSYS, ENOTSUP, EOPNOTSUPP};
    return std::find(causes.begin(), causes.end(), cause) != causes.end();
}

struct file_times {
    timespec accessed;
    timespec modified;
    timespec changed;
};

inline file_times times_of(const file_status& status) noexcept {
#ifdef __APPLE__
    return {status.st_atimespec, status.st_mtimespec, status.st_ctimespec};
#else
    return {status.st_atim, status.st_mtim, status.st_ctim};
#endif
}

/// The two ends of a pipe that no other program inherits and that never blocks.
struct private_pipe {
    descriptor read_end;
    descriptor write_end;
};

/// Both ends are empty, with `errno`, if it fails.
private_pipe make_private_pipe() noexcept;

/// The contents of a small file, such as those in /proc. Empty if it cannot be read.
std::string read_small_file(const std::string& path);

/// Removes the files of all living `temporary_file`s. Safe in a signal handler.
void remove_temporary_files() noexcept;

}  // namespace huffstream::platform
