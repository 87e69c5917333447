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

/// The encoder's choice; the format allows any.
constexpr std::size_t precision_for(std::size_t copy_count) {
    if (copy_count < 256) {
        return 0;
    }
    return copy_count < 1024 ? 1 : 2;
}

// The widest fields of the coarsest binnings: one read fetches all three.
static_assert(2 * (length_range_bits - 2) + (offset_range_bits - 1) <= max_field_bits);

}  // namespace huffstream::model
