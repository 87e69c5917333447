#pragma once

// What the optimal parser expects each choice to cost, learnt from its earlier choices.

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "base/bytes.hpp"
#include "model/entropy.hpp"
#include "model/matches/copy.hpp"
#include "model/matches/segment.hpp"

namespace huffstream::model {

/// How often each symbol of a segment's four sequences was chosen.
struct choice_counts {
    symbol_counts literals{};
    symbol_counts runs{};
    symbol_counts lengths{};
    symbol_counts offsets{};

    /// A first guess for a block that begins with `bytes`.
    static choice_counts guess(byte_view bytes, const copy_codes& codes);

    /// Counts the symbols that spell `bytes` as `copies`.
    void add(byte_view bytes, std::span<const copy> copies, const copy_codes& codes);

    /// Lets old choices count for less than those to come.
    void fade();
};

/// Costs in units of 1/`bit_cost` of a bit, raw bits included.
class prices {
public:
    void learn(const choice_counts& counts, const copy_codes& codes);

    [[nodiscard]] std::uint32_t literal(std::uint8_t byte) const { return literals_[byte]; }

    [[nodiscard]] std::uint32_t run(std::uint32_t literals) const {
        return literals < listed ? short_runs_[literals]
                                 : runs_[codes_->literals.split(literals).symbol];
    }

    [[nodiscard]] std::uint32_t length(std::uint32_t length) const {
        const std::uint32_t number = length - min_match_length;
        return number < listed ? short_lengths_[number]
                               : lengths_[codes_->length.split(number).symbol];
    }

    /// `number` is as `recent_offsets` gives it.
    [[nodiscard]] std::uint32_t offset(std::uint32_t number) const {
        return offsets_[codes_->offset.split(number).symbol];
    }

private:
    static constexpr std::uint32_t listed = 256;
    using table = std::array<std::uint32_t, 256>;

    const copy_codes* codes_ = nullptr;
    table literals_{}, runs_{}, lengths_{}, offsets_{};  // by symbol
    table short_runs_{}, short_lengths_{};               // by number
};

}  // namespace huffstream::model
