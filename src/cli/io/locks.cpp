#include "cli/io/locks.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/file.h>

#include <cerrno>
#include <csignal>

namespace huffstream::cli {

bool lock_for_writing(int file) {
    // A reader holds the lock for an instant to test it, and a stopped writer takes a moment to go.
    constexpr int attempts = 40;
    constexpr int pause_ms = 10;
    for (int attempt = 1; ::flock(file, LOCK_EX | LOCK_NB) != 0; ++attempt) {
        if (errno != EWOULDBLOCK || attempt == attempts) {
            return false;
        }
        ::poll(nullptr, 0, pause_ms);
    }
    return true;
}

bool is_locked(int file) noexcept {
    if (::flock(file, LOCK_SH | LOCK_NB) != 0) {
        return errno == EWOULDBLOCK;
    }
    ::flock(file, LOCK_UN);
    return false;
}

bool is_open_for_writing(int file) noexcept {
    // Linux refuses a read lease on such a file. Someone who opens it while we hold one would
    // kill us with SIGIO.
    std::signal(SIGIO, SIG_IGN);
    if (::fcntl(file, F_SETLEASE, F_RDLCK) != 0) {
        return errno == EAGAIN;
    }
    ::fcntl(file, F_SETLEASE, F_UNLCK);
    return false;
}

}  // namespace huffstream::cli
