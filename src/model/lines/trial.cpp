#include "model/lines/trial.hpp"

namespace huffstream::model::lines {
namespace {

/// The usual way is tried first, and another must beat it by 1/128. Less may be chance.
constexpr std::size_t min_trial_gain_divisor = 128;

}  // namespace

trial_result best_trial(byte_view sample, bool exhaustive, tokenized_block& tokens,
                        line_encoder& encoder, std::vector<std::uint8_t>& payload) {
    trial_result best;
    const auto attempt = [&](style token_style, context slot_context) {
        payload.clear();
        if (encoder.encode(tokens, {.text_effort = trial_effort, .slot_context = slot_context},
                           payload) &&
            payload.size() + payload.size() / min_trial_gain_divisor < best.sample_size) {
            best = {token_style, slot_context, payload.size()};
        }
    };
    const auto tokenize = [&](style token_style) {
        tokens.start(sample, token_style);
        return tokens.extend(SIZE_MAX);
    };

    for (const style token_style : {style::words, style::quoted, style::fields}) {
        if (tokenize(token_style)) {
            attempt(token_style, context::usual);
        }
    }
    if (exhaustive && tokenize(best.token_style)) {
        attempt(best.token_style, context::narrow);
        attempt(best.token_style, context::whole_line);
    }
    return best;
}

}  // namespace huffstream::model::lines
