#pragma once

// Turns code lengths into codewords, by the format's one rule. See format-spec/huffman.md.

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "huffman/lengths.hpp"
#include "kernels/kernel.hpp"

namespace huffstream::huffman {

/// A codeword is the low `length` bits of `bits`, the most significant first.
struct codeword {
    std::uint16_t bits = 0;
    std::uint8_t length = 0;
};

/// 2^width symbols of one length that stand as one leaf of the tree.
struct group {
    std::uint16_t path;  ///< The path to the leaf, in `depth` bits.
    std::uint8_t depth;
    std::uint8_t width;
    std::uint8_t first_rank;
};

/// A symbol's rank is its place among the leaves, from left to right.
class canonical_code {
public:
    /// Each of 15 lengths has at most 8 groups.
    static constexpr std::size_t max_groups = 120;

    canonical_code() = default;
    explicit canonical_code(const code_lengths& lengths) noexcept { assign(lengths); }

    /// The lengths must be those of a complete code of two symbols or more.
    void assign(const code_lengths& lengths) noexcept;

    /// The groups, from left to right.
    [[nodiscard]] std::span<const group> groups() const noexcept {
        return {groups_.data(), group_count_};
    }

    /// The symbols, by rank. A kernel's margin follows them.
    [[nodiscard]] std::span<const std::uint8_t> symbols() const noexcept {
        return {symbols_.data(), symbol_count_};
    }

    /// The codewords, by byte value.
    [[nodiscard]] std::array<codeword, alphabet_size> codewords() const noexcept;

private:
    std::array<group, max_groups> groups_{};
    std::array<std::uint8_t, alphabet_size + kernels::margin> symbols_{};
    std::size_t group_count_ = 0;
    std::size_t symbol_count_ = 0;
};

}  // namespace huffstream::huffman
