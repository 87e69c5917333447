#pragma once

// Where bytes come from: a file, a pipe, memory or a function of your own.

#include <huffstream/export.hpp>

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <huffstream/archive.hpp>

namespace huffstream {

/// A handle on some bytes; copies share them. One that is `seekable` may be read anywhere, by any
/// number of threads. Any other is read once, in order, by one thread. A failure of the system is
/// `errc::io`, and an empty function is `errc::invalid_argument`.
class HUFFSTREAM_API byte_source {
public:
    /// Opens a file, a FIFO or a device, which stays open until the last copy is gone.
    static byte_source file(const std::string& path);

    /// Borrows a descriptor. A regular file or a disk is read from its present offset on, without
    /// moving that.
    static byte_source descriptor(int number);

    /// Borrows memory, which the caller must keep alive and unchanged.
    static byte_source memory(std::span<const std::byte> bytes);
    /// Takes the vector.
    static byte_source memory(std::vector<std::byte>&& bytes);

    /// Reads through a function, such as an HTTP range request, which any thread may call. `size`
    /// tells how many bytes there are now.
    static byte_source positioned(positioned_source read, std::function<std::uint64_t()> size);

    /// Reads in order through a function, such as a socket's `read`.
    static byte_source sequential(sequential_source read);

    [[nodiscard]] bool seekable() const noexcept;

    /// The size as it is now. `errc::invalid_argument` unless it is seekable.
    [[nodiscard]] std::uint64_t size() const;

    /// Reads at least one byte from `position` on, or returns 0 at the end. Unless it is seekable,
    /// `position` is ignored and the next bytes come.
    [[nodiscard]] std::size_t read(std::uint64_t position, std::span<std::byte> out) const;

    /// The same, but it fills `out` unless the end comes first.
    [[nodiscard]] std::size_t fill(std::uint64_t position, std::span<std::byte> out) const;

    /// The first `signature_size` bytes, for `is_archive`; fewer at the end, or if a whole line of
    /// text has come. They are still there to be read. Unless it is seekable, ask before the first
    /// read.
    [[nodiscard]] std::vector<std::byte> signature() const;

    /// False if `read` is known to block still after `timeout`.
    [[nodiscard]] bool wait(std::chrono::milliseconds timeout) const;

    /// Whether it is a file that one of this library's writers is adding to now.
    [[nodiscard]] bool is_live() const noexcept;

private:
    struct HUFFSTREAM_LOCAL state;

    HUFFSTREAM_LOCAL explicit byte_source(state&& parts);

    std::shared_ptr<state> state_;
};

}  // namespace huffstream
