#pragma once

// Estimates of coded sizes. They use integers only, so that every machine makes the same choices.

#include <bit>
#include <cstdint>

#include "huffman/lengths.hpp"

namespace huffstream::model {

/// Costs are in units of 1/`bit_cost` of a bit.
inline constexpr std::uint32_t bit_cost = 256;

using huffman::symbol_counts;

/// log2(`value`) as a cost, to within 0.02 bit; 0 for 0.
constexpr std::uint32_t log2_cost(std::uint32_t value) {
    const auto whole = static_cast<unsigned>(std::bit_width(value | 1)) - 1;
    const auto fraction = static_cast<std::uint32_t>(std::uint64_t{value} << 8 >> whole) & 255;
    // Between two powers of two, log2(1 + f) is close to f + 0.348 f (1 - f), and 0.348 is 89/256.
    // For 6 = 4 * 1.5 that gives 2 + 0.5 + 0.087, where the true value is 2.585.
    return whole * bit_cost + fraction + (fraction * (256 - fraction) * 89 >> 16);
}

/// The cost of the counted symbols under an ideal code, without its table.
constexpr std::uint64_t entropy_cost(const symbol_counts& counts) {
    std::uint32_t total = 0;
    std::uint64_t saved = 0;
    for (const std::uint32_t count : counts) {
        total += count;
        saved += count > 1 ? std::uint64_t{count} * log2_cost(count) : 0;
    }
    return std::uint64_t{total} * log2_cost(total) - saved;
}

}  // namespace huffstream::model
