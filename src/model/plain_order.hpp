#pragma once

// A Huffman table followed by each symbol's codeword in turn. This is slower than tree order, but
// lacks its padding at every node, which is a few percent of a short sequence.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "base/bytes.hpp"
#include "huffman/canonical.hpp"
#include "huffman/observer.hpp"
#include "huffman/table.hpp"
#include "kernels/kernel.hpp"

namespace huffstream::model {

/// How much room `write_plain_order` needs beyond its limit.
inline constexpr std::size_t plain_order_margin = huffman::table_capacity;

/// Writes `symbols`, of which two or more differ, and returns the size; or nothing if that would be
/// above `limit`.
std::optional<std::size_t> write_plain_order(byte_view symbols,
                                             const huffman::symbol_counts& counts,
                                             const kernels::kernel& kernel, std::size_t limit,
                                             std::uint8_t* out);

class plain_order_decoder {
public:
    explicit plain_order_decoder(const huffman::observer* on_sequence) noexcept
        : on_sequence_(on_sequence) {}

    /// Fills `symbols` from the start of `in` and returns the bytes taken. Throws `malformed`.
    std::size_t read(byte_view in, byte_span symbols, std::string_view name);

private:
    /// Fills `entries_` for `code_`, and returns the longest length.
    unsigned build_entries();

    const huffman::observer* on_sequence_;
    huffman::canonical_code code_;
    /// Symbol * 256 + length, for each value of the next bits.
    std::vector<std::uint16_t> entries_;
};

}  // namespace huffstream::model
