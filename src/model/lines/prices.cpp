#include "model/lines/prices.hpp"

namespace huffstream::model::lines {
namespace {

constexpr unsigned bit_price = 4;

/// What each way costs, in bits, beside the width of its amount.
struct surcharges {
    unsigned up;
    unsigned down;
    unsigned number;
    unsigned column_recall;
    unsigned block_recall;
};

constexpr symbol_prices prices_with(surcharges extra, bool tries_numbers) {
    symbol_prices prices{.tries_numbers = tries_numbers};
    const auto set = [&prices](amount_range range, unsigned surcharge) {
        for (unsigned each = range.first; each < range.end(); ++each) {
            // A step's amount is one less than its distance.
            const std::uint64_t least = amount_meanings[each - range.first].least +
                                        (range.first <= symbol::down.first ? 1 : 0);
            prices.of[each] = static_cast<std::uint16_t>(bit_price * (width_of(least) + surcharge));
        }
    };
    set(symbol::up, extra.up);
    set(symbol::down, extra.down);
    set(symbol::number, extra.number);
    set(symbol::column_recall, extra.column_recall);
    set(symbol::block_recall, extra.block_recall);
    // A smaller step has no raw bits either, and a symbol of its own.
    prices.of[symbol::again] =
        static_cast<std::uint16_t>(prices.of[symbol_for(symbol::up, 16)] - 1);
    return prices;
}

// By preference. Ages in the block's history vary more than those in a column's, so their symbols
// cost more.
constexpr std::array preferred_prices = {
    prices_with({.up = 0, .down = 1, .number = 0, .column_recall = 0, .block_recall = 3}, false),
    prices_with({.up = 0, .down = 0, .number = 0, .column_recall = 10, .block_recall = 10}, false),
    prices_with({.up = 12, .down = 12, .number = 0, .column_recall = 10, .block_recall = 5}, true),
    prices_with({.up = 12, .down = 12, .number = 9, .column_recall = 0, .block_recall = 3}, true),
};

}  // namespace

const symbol_prices& prices_for(preference prefers) {
    return preferred_prices[static_cast<std::size_t>(prefers)];
}

}  // namespace huffstream::model::lines
