#pragma once

// Code lengths to the table that stores them, and back. See format-spec/huffman.md.

#include <cstddef>

#include "base/bytes.hpp"
#include "huffman/lengths.hpp"

namespace huffstream::huffman {

/// Room for any table, and for the word that the writer stores past its end.
inline constexpr std::size_t table_capacity = 208;

/// Writes the table of a complete code and returns its size.
std::size_t write_table(const code_lengths& lengths, std::span<std::uint8_t, table_capacity> out);

/// Reads the table at the start of `in` and returns its size. The lengths are those of a complete
/// code of two symbols or more; anything else throws `malformed`.
std::size_t read_table(byte_view in, code_lengths& lengths);

}  // namespace huffstream::huffman
