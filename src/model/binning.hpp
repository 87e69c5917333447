#pragma once

// Splits a number into a symbol for its bin, which a Huffman code can carry, and raw bits for its
// place in the bin. See format-spec/sequences.md.

#include <array>
#include <bit>
#include <cstdint>

#include "model/raw_bits.hpp"

namespace huffstream::model {

/// Numbers below 2^direct_bits have a symbol each. Above that, each doubling of the range has
/// 2^split_bits symbols, and raw bits tell apart the numbers that share one. In (3, 1, 18):
///
///   44 = 10 1100 in binary: the top two bits and the width give symbol 12, and 1100 is raw.
class binning {
public:
    /// What a symbol beyond the range decodes to: so large that every bounds check refuses it.
    static constexpr std::uint32_t out_of_range = 1U << 30;

    struct parts {
        std::uint8_t symbol;
        unsigned raw_count;
        std::uint64_t raw;
    };

    /// Covers the numbers below 2^range_bits.
    constexpr binning(unsigned direct_bits, unsigned split_bits, unsigned range_bits) {
        for (unsigned width = 1; width <= range_bits; ++width) {
            if (width > direct_bits) {
                dropped_[width] = static_cast<std::uint8_t>(width - 1 - split_bits);
                bias_[width] = static_cast<std::uint8_t>((1U << direct_bits) +
                                                         ((width - 1 - direct_bits) << split_bits) -
                                                         (1U << split_bits));
            }
        }
        base_.fill(out_of_range);
        for (std::uint32_t number = 0; number < 1U << range_bits;) {
            const parts first = split(number);
            base_[first.symbol] = number;
            raw_count_[first.symbol] = static_cast<std::uint8_t>(first.raw_count);
            number += 1U << first.raw_count;
        }
    }

    [[nodiscard]] constexpr parts split(std::uint32_t number) const {
        // Setting the lowest bit spares a branch on 0. Both 0 and 1 have a symbol of their own.
        const auto width = static_cast<unsigned>(std::bit_width(number | 1));
        const unsigned dropped = dropped_[width];
        const std::uint32_t kept = number >> dropped;
        return {static_cast<std::uint8_t>(kept + bias_[width]), dropped,
                number - (kept << dropped)};
    }

    [[nodiscard]] constexpr unsigned raw_count(std::uint8_t symbol) const {
        return raw_count_[symbol];
    }

    /// The number for `symbol`, whose raw bits are the lowest of `bits`.
    [[nodiscard]] constexpr std::uint32_t join(std::uint8_t symbol, std::uint64_t bits) const {
        return base_[symbol] + static_cast<std::uint32_t>(low_bits(bits, raw_count_[symbol]));
    }

private:
    std::array<std::uint32_t, 256> base_{};      // by symbol
    std::array<std::uint8_t, 256> raw_count_{};  // by symbol
    std::array<std::uint8_t, 33> dropped_{};     // by the number's width in bits
    std::array<std::uint8_t, 33> bias_{};        // by the number's width in bits
};

}  // namespace huffstream::model
