#pragma once

// This folder gets an archive's bytes into memory, and knows nothing of frames. A `byte_source`
// (public) reads them from anywhere; a `lookahead` holds those that have not been used yet, whether
// they were pushed in or pulled from a source.

#include <cstddef>
#include <cstdint>

#include <huffstream/byte_source.hpp>

#include "base/buffer.hpp"
#include "base/bytes.hpp"

namespace huffstream {

/// The input from some position on, as far as it has arrived, in one span.
class lookahead {
public:
    explicit lookahead(std::uint64_t position = 0) noexcept : position_(position) {}

    [[nodiscard]] std::uint64_t position() const noexcept { return position_; }

    /// It lasts until bytes are added or taken.
    [[nodiscard]] byte_view bytes() const noexcept { return bytes_; }

    /// Room for `size` more bytes; `commit` says how many were put there.
    byte_span prepare(std::size_t size);
    void commit(std::size_t size) noexcept { bytes_ = {bytes_.data(), bytes_.size() + size}; }

    /// Adds bytes. If there are none yet it only borrows these, until the next `prepare`.
    void add(byte_view more);

    /// Moves forward, perhaps past bytes that never arrived.
    void skip(std::uint64_t size) noexcept;

    /// Moves past `size` bytes and leaves them to `keeper`, without a copy if it can.
    byte_view take(std::size_t size, buffer& keeper);

private:
    std::uint64_t position_;
    byte_view bytes_;
    bool borrowed_ = false;
    buffer memory_;
    std::size_t capacity_ = 0;
};

/// A lookahead that fills itself from a source. It takes a file to end where it ended at the start,
/// and never waits on a pipe for more than was asked.
class source_lookahead : public lookahead {
public:
    /// `from` must outlive it.
    explicit source_lookahead(const byte_source& from, std::uint64_t position = 0);

    /// Where a file ends. For a pipe it is `to_end`, until the end has been met.
    [[nodiscard]] std::uint64_t end() const noexcept { return end_; }

    /// The next `size` bytes; fewer only at the end. A read may bring `extra` more.
    byte_view peek(std::size_t size, std::size_t extra = 0);

    /// Passes zeros, and returns whether they reached the end.
    bool skip_zeros();

private:
    const byte_source* from_;
    std::uint64_t end_;
};

/// How much to read at a time where nothing says how much is needed.
inline constexpr std::size_t bulk_read_size = std::size_t{64} << 10;

byte_view without_trailing_zeros(byte_view bytes) noexcept;

}  // namespace huffstream
