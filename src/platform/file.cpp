#include <huffstream/platform/file.hpp>

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "platform/calls.hpp"
#include "platform/system.hpp"

namespace huffstream::platform {
namespace {

static_assert(sizeof(off_t) == 8, "archives outgrow 4 GiB");

bool is_same_time(const timespec& one, const timespec& other) noexcept {
    return one.tv_sec == other.tv_sec && one.tv_nsec == other.tv_nsec;
}

off_t move_offset(int file, off_t distance, int from) {
    const off_t position = ::lseek(file, distance, from);
    if (position < 0) {
        throw system_error("seek", errno);
    }
    return position;
}

}  // namespace

system_error::system_error(std::string_view action, int cause, std::uint64_t position)
    : error(errc::io,
            std::string("cannot ").append(action).append(": ").append(
                std::generic_category().message(cause)),
            position),
      cause_(cause) {}

bool descriptor::close() noexcept {
    // After EINTR the descriptor is closed all the same.
    return number_ < 0 || ::close(std::exchange(number_, -1)) == 0 || errno == EINTR;
}

void reserve_standard_descriptors() {
    for (const int number : {standard_input, standard_output, standard_error}) {
        // Opened the wrong way round, so that using one is still an error.
        if (::fcntl(number, F_GETFD) < 0 &&
            ::open("/dev/null", number == standard_input ? O_WRONLY : O_RDONLY) != number) {
            throw system_error("open /dev/null", errno);
        }
    }
}

bool was_written(const file_status& before, const file_status& after) noexcept {
    return before.st_size != after.st_size ||
           !is_same_time(times_of(before).modified, times_of(after).modified);
}

bool was_changed(const file_status& before, const file_status& after) noexcept {
    return was_written(before, after) ||
           !is_same_time(times_of(before).changed, times_of(after).changed);
}

descriptor open_for_reading(const std::string& path, bool wait) {
    descriptor file = try_open(path, O_RDONLY | (wait ? 0 : O_NONBLOCK));
    if (!file) {
        throw system_error("open", errno);
    }
    return file;
}

descriptor open_for_writing(const std::string& path) {
    file_status status{};
    const bool adds = ::stat(path.c_str(), &status) != 0 || is_regular(status);
    descriptor file = try_open(path, O_WRONLY | (adds ? O_APPEND : 0));
    if (!file) {
        throw system_error("open", errno);
    }
    return file;
}

descriptor duplicate(int file) {
    descriptor copy(::fcntl(file, F_DUPFD_CLOEXEC, 0));
    if (!copy) {
        throw system_error("open", errno);
    }
    return copy;
}

std::string temporary_folder() {
    const char* const folder = std::getenv("TMPDIR");
    return std::string(folder != nullptr && *folder != '\0' ? folder : "/tmp") + '/';
}

descriptor open_nameless_file() {
    std::string path = temporary_folder() + "huffstream-XXXXXX";
    descriptor file(::mkostemp(path.data(), O_CLOEXEC));
    if (!file) {
        throw system_error("make a temporary file in TMPDIR", errno);
    }
    ::unlink(path.c_str());
    return file;
}

file_status status_of(int file) {
    file_status status{};
    if (::fstat(file, &status) != 0) {
        throw system_error("read", errno);
    }
    return status;
}

std::optional<std::uint64_t> seekable_offset(int file) {
    const auto mode = status_of(file).st_mode;
    // FUSE may serve a regular file that cannot seek.
    const off_t offset = S_ISREG(mode) || S_ISBLK(mode) ? ::lseek(file, 0, SEEK_CUR) : -1;
    return offset < 0 ? std::nullopt : std::optional(static_cast<std::uint64_t>(offset));
}

std::uint64_t size_of(int file) {
    const file_status status = status_of(file);
    if (!S_ISBLK(status.st_mode)) {
        return static_cast<std::uint64_t>(status.st_size);
    }
    // fstat gives no size for a disk.
    const off_t offset = move_offset(file, 0, SEEK_CUR);
    const off_t size = move_offset(file, 0, SEEK_END);
    move_offset(file, offset, SEEK_SET);
    return static_cast<std::uint64_t>(size);
}

void seek(int file, std::uint64_t position) {
    move_offset(file, static_cast<off_t>(position), SEEK_SET);
}

void skip(int file, std::uint64_t distance) {
    move_offset(file, static_cast<off_t>(distance), SEEK_CUR);
}

void seek_to_end(int file) {
    move_offset(file, 0, SEEK_END);
}

bool can_leave_holes(int file) noexcept {
    file_status status{};
    const int flags = ::fcntl(file, F_GETFL);
    return flags >= 0 && (flags & O_APPEND) == 0 && ::fstat(file, &status) == 0 &&
           is_regular(status) && ::lseek(file, 0, SEEK_CUR) >= status.st_size;
}

void expect_sequential_reads([[maybe_unused]] int file) noexcept {
#ifdef POSIX_FADV_SEQUENTIAL  // macOS has no such advice, and reads ahead by itself
    ::posix_fadvise(file, 0, 0, POSIX_FADV_SEQUENTIAL);
#endif
}

std::size_t read_some(int file, std::span<std::byte> out) {
    while (true) {
        const ssize_t count = ::read(file, out.data(), out.size());
        if (count >= 0) {
            return static_cast<std::size_t>(count);
        }
        if (errno == EAGAIN) {
            wait_until_ready(file, POLLIN);
        } else if (errno != EINTR) {
            throw system_error("read", errno);
        }
    }
}

std::size_t read_some_at(int file, std::uint64_t position, std::span<std::byte> out) {
    while (true) {
        const ssize_t count = ::pread(file, out.data(), out.size(), static_cast<off_t>(position));
        if (count >= 0) {
            return static_cast<std::size_t>(count);
        }
        if (errno != EINTR) {
            throw system_error("read", errno, position);
        }
    }
}

bool wait_readable(int file, std::chrono::milliseconds timeout) noexcept {
    pollfd watched{file, POLLIN, 0};
    const int ready = ::poll(&watched, 1, static_cast<int>(timeout.count()));
    // If poll cannot tell, the read will.
    return ready > 0 || (ready < 0 && errno != EINTR);
}

void write_all(int file, std::span<const std::byte> bytes) {
    if (const int cause = try_write_all(file, bytes); cause != 0) {
        throw system_error("write", cause);
    }
}

int try_write_all(int file, std::span<const std::byte> bytes) noexcept {
    while (!bytes.empty()) {
        const ssize_t count = ::write(file, bytes.data(), bytes.size());
        if (count > 0) {
            bytes = bytes.subspan(static_cast<std::size_t>(count));
        } else if (count == 0) {
            return ENOSPC;  // how some devices say that they are full
        } else if (errno == EAGAIN) {
            wait_until_ready(file, POLLOUT);
        } else if (errno != EINTR) {
            return errno;
        }
    }
    return 0;
}

void sync_file(int file) {
#ifdef F_FULLFSYNC
    // On macOS fsync leaves the bytes in the drive's cache. Not every file system has this call.
    if (::fcntl(file, F_FULLFSYNC) == 0) {
        return;
    }
    if (!is_unsupported(errno) && errno != ENOTTY && errno != EINTR) {
        throw system_error("sync", errno);
    }
#endif
    while (::fsync(file) != 0) {
        if (errno != EINTR) {
            throw system_error("sync", errno);
        }
    }
}

void grow_busy_pipe([[maybe_unused]] int file, std::uint64_t before, std::uint64_t after) noexcept {
    // Half of this stalls the writer, and twice as much falls out of the cache.
    constexpr int size = 512 << 10;
    if (before < size && after >= size) {
#if HUFFSTREAM_LINUX  // POSIX has pipes of one size
        const int current = ::fcntl(file, F_GETPIPE_SZ);
        if (current > 0 && current < size) {
            ::fcntl(file, F_SETPIPE_SZ, size);  // a refusal costs only speed
        }
#endif
    }
}

}  // namespace huffstream::platform
