#pragma once

// The Huffman coder for byte sequences. See format-spec/huffman.md.
//
//   lengths.hpp    turns counts into code lengths. regroup.hpp adjusts those for speed.
//   table.hpp      stores the lengths.
//   canonical.hpp  turns lengths into codewords, and into groups of symbols of one length.
//   tree.hpp       arranges the groups as a binary tree.
//
// `sequence_encoder` sends each strip of symbols down that tree and stores each node's bits
// together, which lets the kernels work on many symbols at once. `sequence_decoder` merges them
// back up, and shows each sequence to an `observer`.

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "base/buffer.hpp"
#include "base/bytes.hpp"
#include "huffman/canonical.hpp"
#include "huffman/lengths.hpp"
#include "huffman/table.hpp"
#include "huffman/tree.hpp"
#include "kernels/kernel.hpp"

namespace huffstream::huffman {

/// Codes a byte sequence as a table followed by its code bits in tree order. Reuse one: it
/// allocates only at its first use.
class sequence_encoder {
public:
    explicit sequence_encoder(const kernels::kernel& kernel) noexcept : kernel_(&kernel) {}

    /// Builds the optimal code for `counts`, of which two or more are above 0, and returns the
    /// least that `write` can take. Padding adds under a byte for each node and strip.
    std::size_t plan(const symbol_counts& counts) {
        return plan(counts, optimal_lengths(counts, *kernel_));
    }

    /// Does the same for a given complete code, which covers every symbol that was counted.
    std::size_t plan(const symbol_counts& counts, const code_lengths& lengths);

    /// Writes `symbols`, which must have the planned counts, and returns the size; or nothing if
    /// they do not fit in `out`. The rest of `out` may be overwritten.
    std::optional<std::size_t> write(byte_view symbols, byte_span out);

    /// The lengths and the table of the planned code.
    [[nodiscard]] const code_lengths& lengths() const noexcept { return lengths_; }
    [[nodiscard]] byte_view table() const noexcept { return {table_.data(), table_size_}; }

private:
    void rank_strip(byte_view strip, std::uint8_t* ranks) const;
    std::size_t split_root(byte_view strip, std::uint8_t* bits, std::uint8_t* left,
                           std::uint8_t* right) const;
    bool write_strip(byte_view strip, std::uint8_t* ranks, byte_span& out) const;

    const kernels::kernel* kernel_;
    code_lengths lengths_{};
    std::array<std::uint8_t, table_capacity> table_{};
    std::size_t table_size_ = 0;
    canonical_code code_;
    tree tree_;
    std::array<std::uint8_t, alphabet_size> rank_of_{};
    std::uint8_t largest_symbol_ = 0;
    buffer scratch_;
};

}  // namespace huffstream::huffman
