#include "model/lines/column_sample.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>

#include "model/entropy.hpp"
#include "model/lines/digits.hpp"

namespace huffstream::model::lines {
namespace {

/// A key that gives under one value in this many another base is not worth pricing.
constexpr std::size_t min_rebased_divisor = 64;

/// The first of `values` from `start` on that lies at `limit` or after. It is usually near.
std::size_t first_from(std::span<const value_ref> values, std::size_t start, value_ref limit) {
    std::size_t reach = 1;
    for (; start + reach <= values.size() && values[start + reach - 1] < limit; reach *= 2) {
        start += reach;
    }
    const auto rest = values.subspan(start, std::min(reach - 1, values.size() - start));
    return start + static_cast<std::size_t>(std::ranges::lower_bound(rest, limit) - rest.begin());
}

}  // namespace

column_sample::entry column_sample::read_entry(byte_view value, std::uint32_t hash) {
    constexpr std::size_t read_size = 16;
    entry made = {
        .digits = 0,
        .shape = 0,
        .hash = hash,
        .size = static_cast<std::uint8_t>(value.size()),
        .number = symbol::literal,
        .recall = symbol::literal,
        .text_bits = static_cast<std::uint8_t>(std::min(literal_bits(value.size()), 255U))};
    if (const auto number = read_number(value)) {
        made.digits = static_cast<std::int64_t>(*number & INT64_MAX);
        made.number = symbol_for(symbol::number, *number);
        return made;
    }
    const std::size_t start = value.size() - std::min(value.size(), read_size);
    std::uint64_t shape = start != 0 ? hash_of(value.first(start)) : 0;
    for (std::size_t at = start; at < value.size(); ++at) {
        if (is_digit(value[at])) {
            made.digits =
                made.digits * (has_radix_six(value.data(), at) ? 6 : 10) + (value[at] - '0');
        } else {
            shape = std::rotl(shape, 13) + (value[at] | (value.size() - at) << 8);
        }
    }
    made.shape = static_cast<std::uint32_t>(shape * hash_factor >> 32);
    return made;
}

void column_sample::assign(const column_table& table, std::size_t column, std::size_t limit) {
    table_ = &table;
    column_ = table.columns()[column];
    size_ = std::min<std::size_t>(column_.size, limit);
    entries_.resize(size_ + 1);
    entries_[0] = read_entry(table.bytes()(value_ref::empty), 0);
    bases_.resize(size_);
    change_numbers_.resize(size_ + 1);
    index_.assign(std::bit_ceil(2 * size_), 0);
    std::uint16_t changes = 0;
    for (std::size_t i = 0; i < size_; ++i) {
        entry& made = entries_[i + 1];
        if (table.changed()[column_.start + i] == 0) {
            made = entries_[i];
            made.recall = symbol::column_recall.first;
            continue;
        }
        const byte_view value = table.bytes()(table.values()[column_.start + i]);
        const auto hash = static_cast<std::uint32_t>(hash_of(value) >> 32);
        const std::size_t earlier = std::exchange(index_[hash & (index_.size() - 1)], i + 1);
        if (earlier != 0 && entries_[earlier].hash == hash) {
            made = entries_[earlier];
            made.recall = symbol_for(symbol::column_recall,
                                     std::uint64_t{changes} - change_numbers_[earlier]);
        } else {
            made = read_entry(value, hash);
        }
        change_numbers_[i + 1] = ++changes;
    }
}

template <class KeyHash>
bool column_sample::find_bases(KeyHash key_hash_at) {
    // An index entry holds a tag from the key's hash above a place in `entries_`.
    std::ranges::fill(index_, 0);
    const std::size_t mask = index_.size() - 1;
    std::size_t rebased = 0;
    for (std::uint32_t i = 0; i < size_; ++i) {
        const std::uint64_t hash = key_hash_at(i);
        const std::uint32_t tag = static_cast<std::uint32_t>(hash >> 16) & 0xFFFF0000;
        const std::uint32_t found = std::exchange(index_[hash >> 48 & mask], tag | (i + 1)) ^ tag;
        const std::uint32_t base = found - 1 < i ? found : i;
        bases_[i] = static_cast<std::uint16_t>(base);
        rebased += entries_[base].hash != entries_[i].hash ? 1U : 0U;
    }
    return rebased > size_ / min_rebased_divisor;
}

bool column_sample::use_key(std::uint16_t key) {
    if (key == no_key) {
        for (std::size_t i = 0; i < size_; ++i) {
            bases_[i] = static_cast<std::uint16_t>(i);
        }
        return true;
    }
    if (key == template_key) {
        const std::uint16_t* const templates = table_->templates() + column_.start;
        return find_bases([&](std::size_t i) { return (templates[i] + 1U) * hash_factor; });
    }
    const column_table::column keys = table_->columns()[key - first_column_key];
    if (keys.start == column_.start) {
        return find_bases([&](std::size_t i) { return entries_[i].hash * hash_factor; });
    }
    // Values are in the order of their positions, which tells the key's value at each of ours.
    const value_ref* const own = table_->values() + column_.start;
    const std::span<const value_ref> key_values(table_->values() + keys.start, keys.size);
    std::size_t passed = 0;
    return find_bases([&](std::size_t i) {
        passed = first_from(key_values, passed, own[i]);
        return hash_of(table_->bytes()(passed != 0 ? key_values[passed - 1] : value_ref::empty));
    });
}

std::uint64_t column_sample::cost(preference prefers) const {
    const symbol_prices& prices = prices_for(prefers);
    // A price above its symbol picks the cheapest with one minimum.
    const auto priced = [&prices](std::uint8_t each, bool is_possible) {
        return (std::uint32_t{prices.of[each]} << 8 | each) | (is_possible ? 0U : 0xFF000000);
    };
    symbol_counts counts{};
    std::uint64_t bits = 0;
    for (std::size_t i = 0; i < size_; ++i) {
        const entry& base = entries_[bases_[i]];
        const entry& value = entries_[i + 1];
        const std::int64_t step = value.digits - base.digits;
        const std::uint64_t amount = static_cast<std::uint64_t>(std::abs(step)) - 1;
        const bool has_step = (base.shape == value.shape) & (amount >> symbol::down.bits == 0) &
                              ((base.size <= value.size) | (value.number == symbol::literal));
        const std::uint8_t step_symbol =
            symbol_for({step > 0 ? symbol::up.first : symbol::down.first, 0}, amount & UINT32_MAX);
        const bool has_number =
            (value.number != symbol::literal) & (prices.tries_numbers | !has_step);
        const std::uint32_t best =
            std::min({priced(step_symbol, has_step), priced(value.number, has_number),
                      priced(value.recall, value.recall != symbol::literal)});
        const bool is_same = base.hash == value.hash;
        const bool is_text = !is_same & (best >> 24 != 0);
        const std::uint8_t chosen = is_same   ? symbol::same
                                    : is_text ? symbol::literal
                                              : static_cast<std::uint8_t>(best);
        ++counts[chosen];
        bits += is_text ? value.text_bits : raw_bits_of_symbol[chosen];
    }
    const auto unused = static_cast<std::size_t>(std::ranges::count(counts, 0U));
    // The whole column shares the table, so the sample bears only its part.
    return entropy_cost(counts) + bits * bit_cost +
           (counts.size() - unused) * new_symbol_cost * size_ / column_.size;
}

}  // namespace huffstream::model::lines
