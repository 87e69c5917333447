#pragma once

// Feeding an encoder or decoder from a file, so that the thread that codes a block also reads it.
// Handed over by the caller, a block must cross from one core's cache to another's, which at level
// 1 costs about half of what a second thread gains.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

#include <huffstream/huffstream.hpp>

#include "base/bytes.hpp"

namespace huffstream::stream {

struct fetch_source {
    /// Copies bytes from `position` on to the start of `out`, and returns how many: 0 at the end.
    /// Called by several threads at once and, after an exception, until the coder is destroyed.
    std::function<std::size_t(std::uint64_t position, std::span<std::byte> out)> read;
    /// The positions to take, as far as they are known to exist.
    std::uint64_t begin = 0;
    std::uint64_t end = 0;
    /// Told on the caller's thread how far the work has come. False stops it there.
    std::function<bool(std::uint64_t position)> go_on;

    /// Whether it is large enough to be worth threads.
    [[nodiscard]] bool is_large() const noexcept { return end > begin + (std::uint64_t{2} << 20); }

    /// Fills `out`, unless the file ends first, and returns how many bytes there were.
    [[nodiscard]] std::size_t fill(std::uint64_t position, byte_span out) const {
        std::size_t filled = 0;
        for (std::size_t size = 1; size != 0 && filled < out.size(); filled += size) {
            size = read(position + filled, std::as_writable_bytes(out.subspan(filled)));
        }
        return filled;
    }
};

/// Each function has the effect of a `write` of the source from `begin` up to the position that it
/// returns. That may be anywhere, `begin` if threads would not help: the caller goes on from there
/// in the ordinary way, and so also finds a file that has grown or shrunk. A decoder's sink may
/// get several blocks in one call.
struct fetch {
    [[nodiscard]] static std::uint64_t into(encoder& coder, const fetch_source& source);
    [[nodiscard]] static std::uint64_t into(decoder& coder, const fetch_source& source);
};

}  // namespace huffstream::stream
