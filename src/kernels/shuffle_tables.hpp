#pragma once

// Without byte compress and expand, the vector kernels split and merge by shuffles, which a byte of
// the node's bits picks from these tables. For the byte whose bits are, from the lowest:
//
//   bits          0  1  0  1  1  0  0  0
//   sort_first    0  2  5  6  7  .  .  .    .  .  .  .  .  4  3  1
//   merge_first  ~0  0 ~1  1  2 ~2 ~3 ~4    3  3  3  3  3  3  3  3
//
// The second half of `merge_first` counts the one bits, by which the next byte's indices move.

#include <cstdint>

namespace huffstream::kernels::common {

struct shuffle_tables {
    /// The places of the zero bits, a gap of 8 zeros, and those of the one bits in reverse.
    alignas(16) std::uint8_t sort_first[256][16];
    /// The next byte's places, in that order and between zeros. Read from the number of one bits in
    /// the first byte on, they fill the gap.
    alignas(32) std::uint8_t sort_second[256][32];
    /// Add the first for one byte of bits and the second for the next. Each of the 16 sums is an
    /// index into the right side, or the complement of an index into the left.
    alignas(16) std::uint8_t merge_first[256][16];
    alignas(16) std::uint8_t merge_second[256][16];
};

static constexpr shuffle_tables shuffles = [] {
    shuffle_tables tables{};
    for (unsigned bits = 0; bits < 256; ++bits) {
        std::uint8_t lefts = 0;
        std::uint8_t rights = 0;
        for (std::uint8_t i = 0; i < 8; ++i) {
            if ((bits >> i & 1) != 0) {
                tables.merge_first[bits][i] = tables.merge_second[bits][8 + i] = rights;
                tables.sort_first[bits][15 - rights] = i;
                tables.sort_second[bits][15 - rights] = static_cast<std::uint8_t>(8 + i);
                ++rights;
            } else {
                tables.merge_first[bits][i] = static_cast<std::uint8_t>(~lefts);
                tables.merge_second[bits][8 + i] = static_cast<std::uint8_t>(~(8 + lefts));
                tables.sort_first[bits][lefts] = i;
                tables.sort_second[bits][8 + lefts] = static_cast<std::uint8_t>(8 + i);
                ++lefts;
            }
        }
        for (unsigned i = 8; i < 16; ++i) {
            tables.merge_first[bits][i] = rights;
        }
    }
    return tables;
}();

}  // namespace huffstream::kernels::common
