#include "model/lines/planner.hpp"

#include <algorithm>
#include <array>

#include "model/entropy.hpp"

namespace huffstream::model::lines {
namespace {

/// Every plan is tried on the first values of the block, so their number bounds the time.
constexpr std::size_t sample_values = 40'000;
/// A column with fewer changes in the sample has too little to gain from a plan, or to tell as a
/// key.
constexpr std::size_t min_active_changes = 12;
/// This estimates a symbol's entry in a Huffman table.
constexpr std::uint64_t new_symbol_cost = 5 * bit_cost;
/// A key is stored as two varints, which take up to about four bytes.
constexpr std::uint64_t key_cost = 32 * bit_cost;
/// A plan must win by 1/64. A narrower win on a sample may be chance, and keys slow the decoder.
constexpr std::uint64_t min_plan_gain_divisor = 64;

/// The key that each round tries among the active columns before a slot: counted back from the
/// slot if positive, and from the line's start, where a process or client is named, if negative.
/// 0 is the template.
constexpr std::array key_candidates{0, 1, 2, -2, 3, -1, 4, -3};

std::uint16_t key_at(int place, std::span<const std::uint16_t> earlier) {
    const auto steps = static_cast<std::size_t>(place < 0 ? -place : place);
    if (place == 0) {
        return template_key;
    }
    if (steps > earlier.size()) {
        return no_key;
    }
    return static_cast<std::uint16_t>(first_column_key +
                                      earlier[place < 0 ? steps - 1 : earlier.size() - steps]);
}

}  // namespace

std::span<const column_plan> planner::plan(const tokenized_block& tokens, const column_map& map,
                                           unsigned key_rounds) {
    const std::size_t count = map.sizes().size();
    best_.assign(count, {});
    if (key_rounds == 0 || count == 0) {
        return best_;
    }
    const std::size_t values = tokens.values().size();
    sample_pieces_ = tokens.pieces().size() * std::min(values, sample_values) / values;
    values_.encode(tokens, map, best_, sample_pieces_);
    costs_.resize(count);
    active_.resize(count);
    for (std::size_t column = 0; column < count; ++column) {
        active_[column] = values_.changes(column) >= min_active_changes;
        costs_[column] = active_[column] ? cost_of(column) : 0;
    }
    if (std::find(active_.begin(), active_.end(), true) == active_.end()) {
        return best_;
    }

    find_main_templates(tokens, map);
    for (unsigned round = 0; round < std::min<std::size_t>(key_rounds, key_candidates.size());
         ++round) {
        try_keys(tokens, map, round);
    }
    for (const preference prefers :
         {preference::steps, preference::numbers, preference::recalls_then_numbers}) {
        try_preference(tokens, map, prefers);
    }
    return best_;
}

std::uint64_t planner::cost_of(std::size_t column) const {
    symbol_counts counts{};
    for (const std::uint8_t each : values_.symbols(column)) {
        ++counts[each];
    }
    const auto unused = static_cast<std::size_t>(std::count(counts.begin(), counts.end(), 0U));
    return entropy_cost(counts) + (counts.size() - unused) * new_symbol_cost +
           values_.other_bits(column) * bit_cost;
}

void planner::try_plans(const tokenized_block& tokens, const column_map& map) {
    values_.encode(tokens, map, trial_, sample_pieces_);
    for (std::size_t column = 0; column < trial_.size(); ++column) {
        if (active_[column]) {
            const std::uint64_t cost =
                cost_of(column) + (trial_[column].key != no_key ? key_cost : 0);
            if (cost + cost / min_plan_gain_divisor < costs_[column]) {
                costs_[column] = cost;
                best_[column] = trial_[column];
            }
        }
    }
}

void planner::try_preference(const tokenized_block& tokens, const column_map& map,
                             preference prefers) {
    trial_ = best_;
    for (column_plan& each : trial_) {
        each.prefers = prefers;
    }
    try_plans(tokens, map);
}

void planner::try_keys(const tokenized_block& tokens, const column_map& map, unsigned round) {
    trial_.assign(best_.size(), {});
    for (std::size_t number = 0; number < tokens.templates().size(); ++number) {
        earlier_.clear();
        for (const std::uint16_t column : map.of_slots(tokens.templates()[number])) {
            if (active_[column]) {
                if (main_templates_[column] == number) {
                    trial_[column].key = key_at(key_candidates[round], earlier_);
                }
                earlier_.push_back(column);
            }
        }
    }
    try_plans(tokens, map);
}

void planner::find_main_templates(const tokenized_block& tokens, const column_map& map) {
    const auto templates = tokens.templates();
    main_templates_.clear();
    for (std::size_t number = 0; number < templates.size(); ++number) {
        for (const std::uint16_t column : map.of_slots(templates[number])) {
            if (column == main_templates_.size()) {
                main_templates_.push_back(static_cast<std::uint16_t>(number));
            } else if (templates[number].uses > templates[main_templates_[column]].uses) {
                main_templates_[column] = static_cast<std::uint16_t>(number);
            }
        }
    }
}

}  // namespace huffstream::model::lines
