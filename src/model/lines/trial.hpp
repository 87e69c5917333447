// Compares token styles and slot contexts, by coding a sample of a block with each.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/bytes.hpp"
#include "model/lines/columns.hpp"
#include "model/lines/line_encoder.hpp"
#include "model/lines/tokenized_block.hpp"
#include "model/lines/tokenizer.hpp"

namespace huffstream::model::lines {

/// The effort at which trials code text. A size to compare with theirs must use it too.
inline constexpr int trial_effort = 3;

struct trial_options {
    text_form form;
    /// Whether to try every style, and the contexts.
    bool is_exhaustive = false;
    /// Whether `style::words` gave the whole block too many templates. A sample then flatters the
    /// styles with long templates and few columns, so those with far more template text are left
    /// out.
    bool words_overflowed = false;
    bool cuts_values = false;
};

struct trial_result {
    style token_style = style::words;
    context slot_context = context::usual;
    std::size_t sample_size = SIZE_MAX;  ///< The size of the sample's payload.
};

/// Finds the best way to take `sample` apart. The last three arguments are scratch.
trial_result best_trial(byte_view sample, const trial_options& options, tokenized_block& tokens,
                        line_encoder& encoder, std::vector<std::uint8_t>& payload);

}  // namespace huffstream::model::lines
