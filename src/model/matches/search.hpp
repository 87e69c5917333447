#pragma once

// Hashing and comparing, for the parsers.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/bytes.hpp"

namespace huffstream::model {

/// No match starts in the last bytes of a chunk, so that searching may load whole words.
inline constexpr std::uint32_t search_margin = 16;

/// A match that covers the positions from `start` up to `stop`.
struct placed_match {
    std::uint32_t start = 0;
    std::uint32_t stop = 0;
    std::uint32_t offset = 0;

    [[nodiscard]] std::uint32_t length() const { return stop - start; }
};

/// Multiplying a word by this hashes its first `bytes` bytes into the product's high bits. The
/// shift pushes the other bytes out of the product: with 6 bytes, it is (word << 16) times the
/// constant.
constexpr std::uint64_t hash_factor(unsigned bytes) {
    return 0x9E3779B185EBCA87U << (64 - 8 * bytes);
}

template <unsigned Bytes>
std::uint64_t hash_prefix(std::uint64_t word) {
    return word * hash_factor(Bytes);
}

/// Whether the first `Bytes` bytes agree. Loads a word from each place.
template <unsigned Bytes>
bool same_prefix(const std::uint8_t* here, const std::uint8_t* earlier) {
    return (load<std::uint64_t>(here) ^ load<std::uint64_t>(earlier)) << (64 - 8 * Bytes) == 0;
}

/// How many bytes at `here` equal those at `earlier`, not looking at `end` or beyond. The XOR of
/// "abcdXfgh" and "abcdYfgh" has 32 zero bits at its low end, so 4 bytes agree.
inline std::uint32_t common_length(const std::uint8_t* here, const std::uint8_t* earlier,
                                   const std::uint8_t* end) {
    const auto limit = static_cast<std::size_t>(end - here);
    std::size_t length = 0;
    for (; length + 8 <= limit; length += 8) {
        const std::uint64_t difference =
            load<std::uint64_t>(here + length) ^ load<std::uint64_t>(earlier + length);
        if (difference != 0) {
            return static_cast<std::uint32_t>(length) +
                   static_cast<std::uint32_t>(std::countr_zero(difference)) / 8;
        }
    }
    while (length < limit && here[length] == earlier[length]) {
        ++length;
    }
    return static_cast<std::uint32_t>(length);
}

/// How many of the `limit` bytes before `here` equal those `offset` earlier, counting backward.
inline std::uint32_t common_length_before(const std::uint8_t* here, std::uint32_t offset,
                                          std::uint32_t limit) {
    const std::uint8_t* const earlier = here - offset;
    std::uint32_t length = 0;
    for (; length + 8 <= limit; length += 8) {
        const std::uint64_t difference =
            load<std::uint64_t>(here - length - 8) ^ load<std::uint64_t>(earlier - length - 8);
        if (difference != 0) {
            return length + static_cast<std::uint32_t>(std::countl_zero(difference)) / 8;
        }
    }
    while (length < limit && *(here - length - 1) == *(earlier - length - 1)) {
        ++length;
    }
    return length;
}

/// The position last seen for each hash. Position 0 doubles as "none": every candidate is compared
/// before it is used.
class position_table {
public:
    /// Empties the table, and sizes it to the block so that a small block clears little.
    void reset(std::size_t block_size, unsigned max_bits) {
        const unsigned bits =
            std::clamp(static_cast<unsigned>(std::bit_width(block_size)), 4U, max_bits);
        shift_ = 64 - bits;
        positions_.assign(std::size_t{1} << bits, 0);
    }

    /// Stores `position` and returns the one that it replaces.
    std::uint32_t exchange(std::uint64_t hash, std::uint32_t position) {
        std::uint32_t& slot = positions_[hash >> shift_];
        const std::uint32_t earlier = slot;
        slot = position;
        return earlier;
    }

private:
    std::vector<std::uint32_t> positions_;
    std::size_t shift_ = 0;
};

}  // namespace huffstream::model
