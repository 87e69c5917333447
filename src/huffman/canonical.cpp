#include "huffman/canonical.hpp"

#include <bit>
#include <cstring>

namespace huffstream::huffman {

void canonical_code::assign(const code_lengths& lengths) noexcept {
    // The margin lets groups be copied in steps of a fixed size.
    std::array<std::array<std::uint8_t, alphabet_size + kernels::margin>, max_code_length + 1>
        lists;
    std::array<std::uint16_t, max_code_length + 1> sizes{};
    for (const std::uint8_t value : coded_symbols(lengths)) {
        lists[lengths[value]][sizes[lengths[value]]++] = value;
    }

    // A length has at most one group at each depth, so a bit for each pair sorts them: by depth,
    // then by length. 13 = 1101 in binary, so 13 symbols of length 6 form groups of 8, 4 and 1 at
    // depths 3, 4 and 6. They set the bits 16 * 3 + 6, 16 * 4 + 6 and 16 * 6 + 6.
    std::array<std::uint64_t, 4> places{};
    for (unsigned length = 1; length <= max_code_length; ++length) {
        for (unsigned digits = sizes[length]; digits != 0; digits &= digits - 1) {
            const unsigned depth = length - static_cast<unsigned>(std::countr_zero(digits));
            places[depth / 4] |= std::uint64_t{1} << (depth % 4 * 16 + length);
        }
    }

    std::size_t count = 0;
    unsigned rank = 0;
    unsigned taken = 0;  // of the code space, in units of 2^-15
    for (unsigned word = 0; word < places.size(); ++word) {
        for (std::uint64_t rest = places[word]; rest != 0; rest &= rest - 1) {
            const unsigned place = 64 * word + static_cast<unsigned>(std::countr_zero(rest));
            const unsigned depth = place / 16;
            const unsigned length = place % 16;
            const unsigned width = length - depth;
            groups_[count++] = {static_cast<std::uint16_t>(taken >> (max_code_length - depth)),
                                static_cast<std::uint8_t>(depth), static_cast<std::uint8_t>(width),
                                static_cast<std::uint8_t>(rank)};
            // The larger groups come first in the length's list: of 13, the 4 start at 8.
            const unsigned start = sizes[length] & ~((2U << width) - 1);
            for (unsigned i = 0; i < 1U << width; i += kernels::margin) {
                std::memcpy(&symbols_[rank + i], &lists[length][start + i], kernels::margin);
            }
            rank += 1U << width;
            taken += 1U << (max_code_length - depth);
        }
    }
    group_count_ = count;
    symbol_count_ = rank;
}

std::array<codeword, alphabet_size> canonical_code::codewords() const noexcept {
    std::array<codeword, alphabet_size> result{};
    for (const group& leaf : groups()) {
        for (unsigned place = 0; place < 1U << leaf.width; ++place) {
            result[symbols_[leaf.first_rank + place]] = {
                static_cast<std::uint16_t>(unsigned{leaf.path} << leaf.width | place),
                static_cast<std::uint8_t>(leaf.depth + leaf.width)};
        }
    }
    return result;
}

}  // namespace huffstream::huffman
