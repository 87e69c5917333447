#pragma once

#include <doctest/doctest.h>

#include <array>
#include <optional>
#include <string>

#include "kernels/select.hpp"
#include "model/line_samples.hpp"
#include "model/lines/line_decoder.hpp"
#include "model/lines/line_encoder.hpp"
#include "model/payloads.hpp"

namespace huffstream::model::lines {

using test::numbers;

inline constexpr std::array every_style{style::words, style::quoted, style::fields, style::names,
                                        style::pairs};
inline constexpr line_effort quick{};
inline constexpr line_effort with_cuts{.cuts_values = true};
inline constexpr line_effort estimated{.plan = {.columns = 8, .keys = 6, .sample_size = 512}};
inline constexpr line_effort planned{
    .symbol_effort = 3,
    .cuts_values = true,
    .plan = {.columns = 64, .keys = 8, .sample_size = 1024, .trials = trial_depth::thorough},
    .clusters_by_cost = true};

/// The line model alone, with no other to fall back on. Reuses its state, as the frame layer does.
class line_codec {
public:
    explicit line_codec(const kernels::kernel& kernel = kernels::active())
        : writer_(kernel), reader_(kernel), tokens_(kernel) {}

    std::optional<numbers> encode(const numbers& block, style token_style,
                                  const line_effort& effort) {
        numbers payload;
        tokens_.start(block, token_style, form);
        if (!tokens_.extend(SIZE_MAX) || !encoder_.encode(tokens_, effort, payload)) {
            return std::nullopt;
        }
        return payload;
    }

    numbers decode(const numbers& payload, std::size_t size) {
        numbers block(size);
        byte_reader in(payload);
        decoder_.decode(in, block);
        in.expect_end();
        return block;
    }

    /// Checks the round trip and returns the payload's size.
    std::size_t coded_size(const numbers& block, style token_style = style::words,
                           const line_effort& effort = quick) {
        const numbers payload = encode(block, token_style, effort).value_or(numbers());
        REQUIRE((decode(payload, block.size()) == block));
        return payload.size();
    }

    std::string templates_of(std::string_view text, style token_style) {
        const numbers block = test::numbers_of(text);
        coded_size(block, token_style);
        return {tokens_.template_text().begin(), tokens_.template_text().end()};
    }

    text_form form;

private:
    sequence_writer writer_;
    sequence_reader reader_;
    match_encoder match_encoder_{writer_};
    match_decoder match_decoder_{reader_};
    tokenized_block tokens_;
    line_encoder encoder_{writer_, match_encoder_};
    line_decoder decoder_{reader_, match_decoder_};
};

}  // namespace huffstream::model::lines
