#pragma once

// The calls to the operating system. The headers in this folder are not installed and promise
// nothing: they serve the library and the commands, and src/platform implements them. Each call
// that only Linux has is under HUFFSTREAM_LINUX there, with a plain POSIX path beside it.
//
// This header opens, reads and writes files. Every call outlasts signals.

#include <sys/stat.h>

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include <huffstream/error.hpp>

namespace huffstream::platform {

/// The `errc::io` for a failed system call: "cannot ACTION: " and the system's words for `cause`.
class system_error : public error {
public:
    system_error(std::string_view action, int cause, std::uint64_t position = 0);

    /// The call's errno.
    [[nodiscard]] int cause() const noexcept { return cause_; }

private:
    int cause_;
};

/// Owns a file descriptor, or none if it is negative.
class descriptor {
public:
    explicit descriptor(int number = -1) noexcept : number_(number) {}
    descriptor(descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    descriptor& operator=(descriptor&& other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }
    ~descriptor() { close(); }

    [[nodiscard]] int get() const noexcept { return number_; }
    explicit operator bool() const noexcept { return number_ >= 0; }

    /// False, with `errno`, if it failed. NFS reports a full disk only here.
    bool close() noexcept;

private:
    int number_;
};

using file_status = struct stat;

/// Opens a file to read. Opening a FIFO waits for its writer only if `wait` is set.
descriptor open_for_reading(const std::string& path, bool wait = true);

/// A file in TMPDIR that has no name, and so vanishes when it is closed.
descriptor open_nameless_file();

file_status status_of(int file);

/// Where a regular file or a disk stands. Nothing for whatever must be read in order.
std::optional<std::uint64_t> seekable_offset(int file);

/// The present size of a regular file or a disk.
std::uint64_t size_of(int file);

/// Reads what is there, waiting for at least one byte. Returns 0 at the end.
std::size_t read_some(int file, std::span<std::byte> out);

/// The same at `position`, without moving the file's offset.
std::size_t read_some_at(int file, std::uint64_t position, std::span<std::byte> out);

/// Whether `read_some` would return at once, now or within `timeout`.
bool wait_readable(int file, std::chrono::milliseconds timeout) noexcept;

/// Writes all of `bytes`, also to a non-blocking descriptor.
void write_all(int file, std::span<const std::byte> bytes);

/// Enlarges a pipe when the bytes that have passed, `before` and `after` one transfer, show that it
/// is busy. Pipe memory is rationed for each user, so idle pipes are left as they are.
void grow_busy_pipe(int file, std::uint64_t before, std::uint64_t after) noexcept;

}  // namespace huffstream::platform
