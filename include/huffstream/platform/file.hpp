#pragma once

// The calls to the operating system. The headers in this folder are not installed and promise
// nothing: they serve the library and the commands, and src/platform implements them. Each call
// that only Linux has is under HUFFSTREAM_LINUX there, with a plain POSIX path beside it.
//
// This header opens, reads and writes files. Every call outlasts signals, and a failure throws
// `system_error` unless the function says otherwise. The other headers have one job each:
//
//   attributes.hpp      owners, modes, access lists and times
//   calendar.hpp        the local zone, and reading times
//   child.hpp           running another program
//   folders.hpp         listing and making folders
//   locks.hpp           how writers, readers and removers know of each other
//   names.hpp           paths: looking up, renaming and removing
//   pipes.hpp           waiting on pipes, and writing to them quickly
//   resources.hpp       the processors and the memory that the process may use
//   rewriting.hpp       cutting, copying and swapping files that others are using
//   signals.hpp         what signals do to a command
//   temporary_file.hpp  a file that takes its name only when it is whole
//   terminal.hpp        the user's terminal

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

inline constexpr int standard_input = 0;
inline constexpr int standard_output = 1;
inline constexpr int standard_error = 2;

/// Fills descriptors 0 to 2 if they are closed, or a message could land inside an archive.
void reserve_standard_descriptors();

using file_status = struct stat;

inline bool is_regular(const file_status& status) noexcept {
    return S_ISREG(status.st_mode);
}
inline bool is_folder(const file_status& status) noexcept {
    return S_ISDIR(status.st_mode);
}
inline bool is_link(const file_status& status) noexcept {
    return S_ISLNK(status.st_mode);
}
inline bool is_pipe(const file_status& status) noexcept {
    return S_ISFIFO(status.st_mode);
}
inline bool is_socket(const file_status& status) noexcept {
    return S_ISSOCK(status.st_mode);
}
inline bool is_character_device(const file_status& status) noexcept {
    return S_ISCHR(status.st_mode);
}

/// The device and the inode, which tell a file from all others for as long as it exists.
using file_identity = std::pair<std::uint64_t, std::uint64_t>;

inline file_identity identity_of(const file_status& status) noexcept {
    return {status.st_dev, status.st_ino};
}
inline bool is_same_file(const file_status& one, const file_status& other) noexcept {
    return identity_of(one) == identity_of(other);
}

/// Whether a file's size or modification time differs between two looks at it.
bool was_written(const file_status& before, const file_status& after) noexcept;

/// The same, or its change time, which also exposes a writer that puts the other time back.
bool was_changed(const file_status& before, const file_status& after) noexcept;

/// Opens a file to read. Opening a FIFO waits for its writer only if `wait` is set.
descriptor open_for_reading(const std::string& path, bool wait = true);

/// Opens a device or a FIFO to write to it, or a regular file to add to it. It creates nothing.
descriptor open_for_writing(const std::string& path);

/// Another descriptor for the same open file, with which it shares its offset and its flock.
descriptor duplicate(int file);

/// TMPDIR, or else /tmp, with a slash at the end.
std::string temporary_folder();

/// A file in TMPDIR that has no name, and so vanishes when it is closed.
descriptor open_nameless_file();

file_status status_of(int file);

/// Where a regular file or a disk stands. Nothing for whatever must be read in order.
std::optional<std::uint64_t> seekable_offset(int file);

/// The present size of a regular file or a disk.
std::uint64_t size_of(int file);

/// Moves the file's offset to `position`, onwards by `distance`, or to its end.
void seek(int file, std::uint64_t position);
void skip(int file, std::uint64_t distance);
void seek_to_end(int file);

/// Whether it is a regular file in which bytes that are skipped, not written, read back as zeros:
/// it stands at its end, and is not open for appending.
bool can_leave_holes(int file) noexcept;

/// Tells the system that the file will be read in order, where it cares to know.
void expect_sequential_reads(int file) noexcept;

/// Reads what is there, waiting for at least one byte. Returns 0 at the end.
std::size_t read_some(int file, std::span<std::byte> out);

/// The same at `position`, without moving the file's offset.
std::size_t read_some_at(int file, std::uint64_t position, std::span<std::byte> out);

/// Whether `read_some` would return at once, now or within `timeout`.
bool wait_readable(int file, std::chrono::milliseconds timeout) noexcept;

/// Writes all of `bytes`, also to a non-blocking descriptor.
void write_all(int file, std::span<const std::byte> bytes);

/// The same, but returns 0 or the errno. Safe in a signal handler.
[[nodiscard]] int try_write_all(int file, std::span<const std::byte> bytes) noexcept;

/// Returns when the file's bytes and attributes are on the disk.
void sync_file(int file);

/// Enlarges a pipe when the bytes that have passed, `before` and `after` one transfer, show that it
/// is busy. Pipe memory is rationed for each user, so idle pipes are left as they are.
void grow_busy_pipe(int file, std::uint64_t before, std::uint64_t after) noexcept;

}  // namespace huffstream::platform
