#pragma once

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

    /// The same for a given complete code, which covers every symbol that was counted.
    std::size_t plan(const symbol_counts& counts, const code_lengths& lengths);

    /// Writes `symbols`, which must have the planned counts, and returns the size; or nothing if
    /// they do not fit in `out`. The rest of `out` may be overwritten.
    std::optional<std::size_t> write(byte_view symbols, byte_span out);

    /// Of the planned code.
    [[nodiscard]] const code_lengths& lengths() const noexcept { return lengths_; }
    [[nodiscard]] byte_view table() const noexcept { return {table_.data(), table_size_}; }

private:
    void rank_strip(byte_view strip, std::uint8_t* ranks) const;
    bool write_strip(std::uint8_t* ranks, std::size_t size, byte_span& out) const;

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
