#pragma once

// Counts to code lengths.

#include <array>
#include <cstddef>
#include <cstdint>

#include "kernels/kernel.hpp"

namespace huffstream::huffman {

inline constexpr std::size_t alphabet_size = 256;
inline constexpr unsigned max_code_length = 15;

using symbol_counts = std::array<std::uint32_t, alphabet_size>;
using wide_counts = std::array<std::uint64_t, alphabet_size>;
/// Each byte value's code length in bits; 0 where it has no codeword.
using code_lengths = std::array<std::uint8_t, alphabet_size>;

/// Entry d: how many codewords are longer than d bits. They are those of the rarest symbols.
using length_profile = std::array<std::uint16_t, max_code_length + 1>;

/// The cheapest lengths of at most 15 bits. Of two equal counts the lower byte value never gets
/// the shorter codeword. At least two counts must be above 0, and their sum at most 2^24.
code_lengths optimal_lengths(const symbol_counts& counts, const kernels::kernel& kernel);

/// The same lengths, more slowly, for counts that add up to less than 2^56.
code_lengths optimal_lengths(const wide_counts& counts);

/// Lengths for the same counts that are quicker to code with, and at most 0.2% longer.
code_lengths quick_lengths(const symbol_counts& counts, const kernels::kernel& kernel);

/// The byte values that have a codeword, in rising order.
struct coded_symbols {
    explicit coded_symbols(const code_lengths& lengths) noexcept;

    [[nodiscard]] const std::uint8_t* begin() const noexcept { return values.data(); }
    [[nodiscard]] const std::uint8_t* end() const noexcept { return values.data() + size; }

    std::array<std::uint8_t, alphabet_size> values;
    std::size_t size = 0;
};

/// The bits that symbols with these counts take in this code.
std::uint64_t coded_bits(const symbol_counts& counts, const code_lengths& lengths) noexcept;

}  // namespace huffstream::huffman
