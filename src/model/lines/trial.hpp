// Compares the ways to take a block apart, by coding a sample of it in each.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/bytes.hpp"
#include "model/lines/columns.hpp"
#include "model/lines/line_encoder.hpp"
#include "model/lines/outline.hpp"
#include "model/lines/tokenizer.hpp"

namespace huffstream::model::lines {

/// The effort at which trials code text. A size to compare with theirs must use it too.
inline constexpr int trial_effort = 3;

struct approach {
    style how = style::words;
    context reach = context::usual;
    std::size_t sample_size = SIZE_MAX;  ///< Of the sample's payload.
};

/// Finds the best style for `sample` and, if `thorough`, the best context. The last three
/// arguments are scratch.
approach best_approach(byte_view sample, bool thorough, outline& text, line_encoder& encoder,
                       std::vector<std::uint8_t>& payload);

}  // namespace huffstream::model::lines
