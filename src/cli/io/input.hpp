#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include <huffstream/byte_source.hpp>
#include <huffstream/platform/file.hpp>

namespace huffstream::cli {

using platform::descriptor;
using platform::file_status;

using clock = std::chrono::steady_clock;
inline constexpr clock::time_point never = clock::time_point::max();

/// The path that stands for standard input or output.
inline constexpr const char* standard_stream = "-";

/// A file or standard input, read from where it stands. Failures throw `failure`.
class input {
public:
    explicit input(const std::string& path);

    [[nodiscard]] const std::string& path() const noexcept { return path_; }
    /// For messages.
    [[nodiscard]] const std::string& name() const noexcept { return name_; }
    [[nodiscard]] int file() const noexcept { return file_; }
    /// As it was when it was opened.
    [[nodiscard]] const file_status& status() const noexcept { return status_; }
    [[nodiscard]] bool is_named() const noexcept { return static_cast<bool>(owned_); }
    /// Whether it is a regular file under a name of its own, unlike /dev/stdin, which stands for a
    /// descriptor.
    [[nodiscard]] bool is_removable() const noexcept {
        return is_named() && is_regular() && !names_descriptor_;
    }
    [[nodiscard]] bool is_regular() const noexcept { return platform::is_regular(status_); }
    /// Where a regular file stood when it was opened: standard input may be partly read.
    [[nodiscard]] std::uint64_t start() const noexcept { return start_; }
    /// How much there was to read when it was opened, if that is known.
    [[nodiscard]] std::optional<std::uint64_t> expected_size() const noexcept;
    [[nodiscard]] std::uint64_t bytes_read() const noexcept { return bytes_read_; }

    /// Whether `read` would return at once. False at the deadline, or on a signal or a wake-up.
    [[nodiscard]] bool wait(clock::time_point deadline) const;

    /// Reads what is there, waiting for at least one byte. Returns 0 at the end.
    std::size_t read(std::span<std::byte> into);

    /// The bytes from where it stands, for the library to read. Unlike `read`, that counts nothing,
    /// and does not move a regular file's offset.
    [[nodiscard]] byte_source bytes() const { return byte_source::descriptor(file_); }

    /// Counts it as read up to `position`. After `seek`, the next reader of a file goes on there.
    void count_read(std::uint64_t position) noexcept { bytes_read_ = position; }
    void seek(std::uint64_t position);

    /// Whether a read has met the end.
    [[nodiscard]] bool has_ended() const noexcept { return ended_; }

    /// How many bytes wait in a pipe, socket or terminal.
    [[nodiscard]] std::size_t waiting() const noexcept;

private:
    void open();

    std::string path_;
    std::string name_;
    descriptor owned_;
    int file_ = platform::standard_input;
    file_status status_{};
    std::uint64_t start_ = 0;
    std::uint64_t bytes_read_ = 0;
    bool ended_ = false;
    bool names_descriptor_ = false;
};

/// How messages name the input at `path`.
std::string input_name(const std::string& path);

}  // namespace huffstream::cli
