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
    static choice_counts initial(byte_view bytes, const copy_binnings& binnings);

    /// Counts the symbols that spell `bytes` as `copies`.
    void add(byte_view bytes, std::span<const copy> copies, const copy_binnings& binnings);

    /// Lets old choices count for less than those to come.
    void decay();
};

/// Costs in units of 1/`bit_cost` of a bit, raw bits included.
class prices {
public:
    void update(const choice_counts& counts, const copy_binnings& binnings);

    [[nodiscard]] std::uint32_t literal(std::uint8_t byte) const { return literals_[byte]; }

    [[nodiscard]] std::uint32_t run(std::uint32_t literals) const {
        return literals < direct_numbers ? short_runs_[literals]
                                         : runs_[binnings_->literals.split(literals).symbol];
    }

    [[nodiscard]] std::uint32_t length(std::uint32_t length) const {
        const std::uint32_t number = length - min_match_length;
        return number < direct_numbers ? short_lengths_[number]
                                       : lengths_[binnings_->length.split(number).symbol];
    }

    /// `number` is as `recent_offsets` gives it.
    [[nodiscard]] std::uint32_t offset(std::uint32_t number) const {
        return offsets_[binnings_->offset.split(number).symbol];
    }

private:
    /// Numbers below this are the common ones, and are priced by one lookup.
    static constexpr std::uint32_t direct_numbers = 256;
    using table = std::array<std::uint32_t, 256>;

    const copy_binnings* binnings_ = nullptr;
    table literals_{}, runs_{}, lengths_{}, offsets_{};  // by symbol
    table short_runs_{}, short_lengths_{};               // by number
};

}  // namespace huffstream::model
