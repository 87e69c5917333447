// Decides which columns share a Huffman code. A code of its own fits a column best, but costs a
// table, and the time to build it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "model/lines/value_encoder.hpp"

namespace huffstream::model::lines {

/// Gives each column a code below `first_matched_code`. Busy columns get their own, and the rest
/// are pooled by how often they change.
void share_codes_by_rate(const value_encoder& values, std::vector<std::uint8_t>& codes);

/// Likewise, but each column, the busiest first, joins the code that it lengthens least.
void share_codes_by_cost(const value_encoder& values, std::vector<std::uint8_t>& codes);

}  // namespace huffstream::model::lines
