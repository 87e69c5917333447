#include "model/lines/trial.hpp"

namespace huffstream::model::lines {

approach best_approach(byte_view sample, bool thorough, outline& text, line_encoder& encoder,
                       std::vector<std::uint8_t>& payload) {
    approach best;
    const auto attempt = [&](style how, context reach) {
        payload.clear();
        // The usual way comes first, and a narrow win on a sample is as likely chance.
        if (encoder.encode(text, {.text_effort = trial_effort, .reach = reach}, payload) &&
            payload.size() + payload.size() / 128 < best.sample_size) {
            best = {how, reach, payload.size()};
        }
    };
    const auto take_apart = [&](style how) {
        text.start(sample, how);
        return text.extend(SIZE_MAX);
    };

    for (const style how : {style::words, style::quoted, style::fields}) {
        if (take_apart(how)) {
            attempt(how, context::usual);
        }
    }
    if (thorough && take_apart(best.how)) {
        attempt(best.how, context::narrow);
        attempt(best.how, context::whole_line);
    }
    return best;
}

}  // namespace huffstream::model::lines
