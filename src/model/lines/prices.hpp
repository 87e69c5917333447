// Most values can be written in several ways, and the encoder takes the one whose symbol has the
// lowest price. Keeping to one way can give a column fewer distinct symbols, and so a smaller size,
// than taking the fewest raw bits each time.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "model/entropy.hpp"
#include "model/lines/format.hpp"

namespace huffstream::model::lines {

struct symbol_prices {
    /// For each symbol, with its raw bits, in quarters of a bit. Those of literals and hex digits
    /// are not used.
    std::array<std::uint16_t, 256> of{};
    /// Whether a value that has a step is worth reading as a number too.
    bool tries_numbers = false;
};

enum class preference : std::uint8_t { fewest_bits, steps, numbers, recalls };

const symbol_prices& prices_for(preference prefers);

/// How many raw bits each symbol has, apart from hex digits.
inline constexpr auto raw_bits_of_symbol = [] {
    std::array<std::uint8_t, 256> bits{};
    for (const amount_range range :
         {symbol::up, symbol::down, symbol::column_recall, symbol::block_recall, symbol::number}) {
        for (unsigned each = range.first; each < range.end(); ++each) {
            bits[each] = static_cast<std::uint8_t>(amount_meanings[each - range.first].raw);
        }
    }
    return bits;
}();

/// What a plan is charged for each entry that it needs in a Huffman table.
inline constexpr std::uint64_t new_symbol_cost = 5 * bit_cost;

/// A guess at the bits of a literal. The match model about halves a short one, whose newline takes
/// a byte, and a long one is mostly matches.
constexpr unsigned literal_bits(std::size_t size) {
    return static_cast<unsigned>(std::min(4 * size + 8, 48 + size));
}

}  // namespace huffstream::model::lines
