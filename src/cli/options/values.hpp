#pragma once

// The values of options. A bad one throws `std::invalid_argument`, saying what would be right; the
// caller adds the option and the value.

#include <cstdint>
#include <string_view>

#include "options/options.hpp"

namespace huffstream::cli {

std::size_t parse_block_size(std::string_view text);

/// "A:B" in sizes, from 0 and without B.
byte_range parse_byte_range(std::string_view text);

/// "A:B" in lines, from 1 and with B.
line_range parse_line_range(std::string_view text);

/// "K/N".
archive_part parse_part(std::string_view text);

/// Empty is the table.
explain::style parse_style(std::string_view text);

std::string parse_suffix(std::string_view text);

}  // namespace huffstream::cli
