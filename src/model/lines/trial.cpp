#include "model/lines/trial.hpp"

namespace huffstream::model::lines {

trial_result best_trial(byte_view sample, bool exhaustive, tokenized_block& tokens,
                        line_encoder& encoder, std::vector<std::uint8_t>& payload) {
    trial_result best;
    const auto attempt = [&](style token_style, context slot_context) {
        payload.clear();
        // The usual way comes first, and a narrow win on a sample is as likely chance.
        if (encoder.encode(tokens, {.text_effort = trial_effort, .slot_context = slot_context},
                           payload) &&
            payload.size() + payload.size() / 128 < best.sample_size) {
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
