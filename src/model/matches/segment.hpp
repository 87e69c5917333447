#pragma once

// What the match encoder and decoder must agree on: format-spec/matches.md.

#include <array>
#include <cstddef>
#include <cstdint>

#include "model/binning.hpp"

namespace huffstream::model {

inline constexpr unsigned length_range_bits = 18;
inline constexpr unsigned offset_range_bits = 25;

inline constexpr std::size_t max_segment_copies = (std::size_t{1} << 16) - 1;
inline constexpr std::size_t max_segment_literals = (std::size_t{1} << length_range_bits) - 1;

/// How a segment turns the three numbers of a copy into symbols.
struct copy_binnings {
    binning literals;
    binning length;
    binning offset;
};

/// Finer symbols say more, but make larger tables, which only a long segment pays back.
inline constexpr std::array<copy_binnings, 3> binnings_by_precision{{
    {{3, 1, length_range_bits}, {3, 1, length_range_bits}, {2, 0, offset_range_bits}},
    {{4, 2, length_range_bits}, {5, 2, length_range_bits}, {3, 1, offset_range_bits}},
    {{6, 2, length_range_bits}, {7, 3, length_range_bits}, {4, 3, offset_range_bits}},
}};

/// A segment's first varint holds its precision in this many low bits, under its count of copies.
inline constexpr unsigned precision_bits = 2;

/// The encoder takes a finer precision once there are several copies for each entry that it adds
/// to the tables. The format allows any.
constexpr std::size_t precision_for(std::size_t copy_count) {
    constexpr std::size_t min_medium_copies = 256;
    constexpr std::size_t min_fine_copies = 1024;
    if (copy_count < min_medium_copies) {
        return 0;
    }
    return copy_count < min_fine_copies ? 1 : 2;
}

// One read fetches all three fields of a copy, even the widest of the coarsest binnings.
static_assert(2 * (length_range_bits - 2) + (offset_range_bits - 1) <= max_field_bits);

}  // namespace huffstream::model
