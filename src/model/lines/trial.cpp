#include "model/lines/trial.hpp"

#include <algorithm>
#include <array>

namespace huffstream::model::lines {
namespace {

/// The usual way is tried first, and another must beat it by 1/128. Less may be chance.
constexpr std::size_t min_trial_gain_divisor = 128;

/// A line with fewer pairs than this has little to gain from being cut at them.
constexpr std::size_t min_pairs = 3;

constexpr std::array all_styles = {style::words, style::quoted, style::fields, style::names,
                                   style::pairs};

/// Names pay only if they are cut, and in a large transcript they then beat fields.
bool is_tried(style token_style, const trial_options& options) {
    switch (token_style) {
        case style::fields:
            return !options.words_overflowed;
        case style::names:
        case style::pairs:
            return options.cuts_values;
        default:
            return true;
    }
}

bool suits(const tokenized_block& tokens, std::size_t lines) {
    return tokens.token_style() != style::pairs || tokens.pieces().size() >= min_pairs * lines;
}

}  // namespace

trial_result best_trial(byte_view sample, const trial_options& options, tokenized_block& tokens,
                        line_encoder& encoder, std::vector<std::uint8_t>& payload) {
    trial_result best;
    const auto attempt = [&](style token_style, context slot_context) {
        payload.clear();
        if (encoder.encode(tokens,
                           {.text_effort = trial_effort,
                            .cuts_values = options.cuts_values,
                            .slot_context = slot_context},
                           payload) &&
            payload.size() + payload.size() / min_trial_gain_divisor < best.sample_size) {
            best = {token_style, slot_context, payload.size()};
        }
    };
    const auto tokenize = [&](style token_style) {
        tokens.start(sample, token_style, options.form);
        return tokens.extend(SIZE_MAX);
    };

    // Tokenizing is quick beside coding, so it first tells which styles are worth that.
    std::array<std::size_t, all_styles.size()> text_sizes{};
    std::size_t lines = 0;
    for (std::size_t i = 0; i < all_styles.size(); ++i) {
        const style each = all_styles[i];
        const bool applies = is_tried(each, options) && tokenize(each) && suits(tokens, lines);
        lines = each == style::words ? tokens.pieces().size() : lines;
        text_sizes[i] = applies ? tokens.template_text().size() : SIZE_MAX;
    }
    const std::size_t least = std::ranges::min(text_sizes);
    for (std::size_t i = 0; i < all_styles.size(); ++i) {
        const bool is_outclassed = options.words_overflowed && text_sizes[i] - least > least / 2;
        if (text_sizes[i] != SIZE_MAX && !is_outclassed && tokenize(all_styles[i])) {
            attempt(all_styles[i], context::usual);
        }
    }
    if (options.is_exhaustive && tokenize(best.token_style)) {
        attempt(best.token_style, context::narrow);
        attempt(best.token_style, context::whole_line);
    }
    return best;
}

}  // namespace huffstream::model::lines
