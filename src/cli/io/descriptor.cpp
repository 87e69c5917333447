#include "cli/io/descriptor.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>

#include "cli/failure.hpp"

namespace huffstream::cli {

descriptor open_file(const std::string& path, int flags, mode_t mode) {
    int number = -1;
    do {
        number = ::open(path.c_str(), flags | O_NOCTTY | O_CLOEXEC, mode);
    } while (number < 0 && errno == EINTR);
    return descriptor(number);
}

bool write_all(int file, std::span<const std::byte> bytes) noexcept {
    while (!bytes.empty()) {
        const ssize_t size = ::write(file, bytes.data(), bytes.size());
        if (size > 0) {
            bytes = bytes.subspan(static_cast<std::size_t>(size));
        } else if (size == 0) {
            errno = ENOSPC;  // how some devices say that they are full
            return false;
        } else if (errno == EAGAIN) {
            wait_for(file, POLLOUT);
        } else if (errno != EINTR) {
            return false;
        }
    }
    return true;
}

void wait_for(int file, short events) noexcept {
    pollfd watched{file, events, 0};
    ::poll(&watched, 1, -1);  // whatever ends the wait, the caller tries again
}

void grow_busy_pipe([[maybe_unused]] int file, std::uint64_t before, std::uint64_t after) noexcept {
    // Half of this stalls the writer, and twice as much falls out of the cache.
    constexpr int size = 512 << 10;
    if (before < size && after >= size) {
#ifdef F_SETPIPE_SZ
        const int current = ::fcntl(file, F_GETPIPE_SZ);
        if (current > 0 && current < size) {
            ::fcntl(file, F_SETPIPE_SZ, size);  // a refusal costs only speed
        }
#endif
    }
}

void reserve_standard_descriptors() {
    for (const int number : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        // Opened the wrong way round, so that using one is still an error.
        if (::fcntl(number, F_GETFD) < 0 &&
            ::open("/dev/null", number == STDIN_FILENO ? O_WRONLY : O_RDONLY) != number) {
            throw system_failure("/dev/null", "open");
        }
    }
}

}  // namespace huffstream::cli
