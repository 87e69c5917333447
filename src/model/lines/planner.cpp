#include "model/lines/planner.hpp"

#include <algorithm>
#include <utility>

#include "model/entropy.hpp"

namespace huffstream::model::lines {
namespace {

/// A column with fewer changes has too little to gain from a plan, or to tell as a key.
constexpr std::size_t min_planned_changes = 12;
constexpr std::size_t min_key_changes = 4;
/// A key is stored as two varints, which take up to about four bytes.
constexpr std::uint64_t key_cost = 32 * bit_cost;
/// A plan must win a sample by 1/32. A narrower win may be chance.
constexpr std::uint64_t min_gain_divisor = 32;
/// Keys slow the decoder, so each must also save this much for each value.
constexpr std::uint64_t keyed_value_cost = bit_cost / 64;

}  // namespace

std::span<const column_plan> planner::plan(const column_table& table, const plan_effort& effort) {
    table_ = &table;
    best_.assign(table.columns().size(), {});
    if (effort.columns == 0 || !table.is_gathered()) {
        return best_;
    }
    choose_columns(effort.columns);
    for (planned_column& column : planned_) {
        estimate(column, effort);
    }
    if (effort.trials != trial_depth::none && !planned_.empty()) {
        run_trials(effort.trials);
    }
    return best_;
}

/// Takes those with the most changes.
void planner::choose_columns(std::size_t limit) {
    const auto columns = table_->columns();
    keys_.clear();
    for (std::size_t number = 0; number < columns.size(); ++number) {
        if (columns[number].changes >= min_planned_changes) {
            keys_.push_back(static_cast<std::uint16_t>(number));
        }
    }
    std::ranges::stable_sort(keys_, std::greater(),
                             [&](std::uint16_t each) { return columns[each].changes; });
    planned_.resize(std::min(limit, keys_.size()));
    const auto templates = table_->tokens().templates();
    for (std::size_t i = 0; i < planned_.size(); ++i) {
        constexpr std::size_t probes = 8;
        const column_table::column& column = columns[keys_[i]];
        std::uint16_t main = table_->templates()[column.start];
        for (std::size_t probe = 1; probe < probes; ++probe) {
            const std::uint16_t other =
                table_->templates()[column.start + probe * column.size / probes];
            main = templates[other].uses > templates[main].uses ? other : main;
        }
        planned_[i].number = keys_[i];
        planned_[i].main_template = main;
    }
}

/// The likeliest first: the template, the column itself, the columns just before it and those at
/// the line's start, where a process or client is named. Then those after it, from the line before.
void planner::list_keys(const planned_column& column, std::size_t limit) {
    const auto slots = table_->slots_of(column.main_template);
    const auto own =
        static_cast<std::size_t>(std::ranges::find(slots, column.number) - slots.begin());
    keys_.assign({template_key, static_cast<std::uint16_t>(first_column_key + column.number)});
    const auto add = [&](std::size_t slot) {
        const bool tells = table_->columns()[slots[slot]].changes >= min_key_changes;
        if (tells) {
            keys_.push_back(static_cast<std::uint16_t>(first_column_key + slots[slot]));
        }
        return tells;
    };
    for (std::size_t front = 0, back = own; front < back && keys_.size() < limit;) {
        while (front < back && !add(--back)) {
        }
        while (front < back && !add(front++)) {
        }
    }
    for (std::size_t slot = own + 1; slot < slots.size() && keys_.size() < limit; ++slot) {
        add(slot);
    }
    keys_.resize(std::min(limit, keys_.size()));
}

void planner::estimate(planned_column& column, const plan_effort& effort) {
    sample_.assign(*table_, column.number, effort.sample_size);
    list_keys(column, effort.keys);
    sample_.use_key(no_key);
    const std::uint64_t usual = sample_.cost(preference::fewest_bits);
    const std::uint64_t keying = key_cost * sample_.size() / table_->columns()[column.number].size +
                                 keyed_value_cost * sample_.size();
    const std::uint64_t margin = usual / min_gain_divisor;

    std::array<std::pair<std::uint64_t, std::uint16_t>, ranked_keys + 1> ranking;
    ranking.fill({UINT64_MAX, no_key});
    for (const std::uint16_t key : keys_) {
        if (sample_.use_key(key)) {
            ranking.back() = {sample_.cost(preference::fewest_bits) + keying + margin, key};
            std::ranges::sort(ranking);
        }
    }
    for (std::size_t i = 0; i < ranked_keys; ++i) {
        column.keys[i] = ranking[i].second;
    }

    column_plan& plan = best_[column.number];
    plan.key = ranking[0].first < usual ? ranking[0].second : no_key;
    sample_.use_key(plan.key);
    // A sample knows nothing of the block's history, so only trials can judge the other
    // preferences.
    if (sample_.cost(preference::numbers) + (plan.key != no_key ? keying : 0) + margin <
        std::min(usual, ranking[0].first)) {
        plan.prices = &prices_for(preference::numbers);
    }
}

std::uint64_t planner::cost_of(std::size_t column) const {
    const byte_view symbols = values_.symbols(column);
    symbol_counts counts{};
    for (const std::uint8_t each : symbols) {
        ++counts[each];
    }
    const auto unused = static_cast<std::size_t>(std::ranges::count(counts, 0U));
    return entropy_cost(counts) + (counts.size() - unused) * new_symbol_cost +
           values_.other_bits(column) * bit_cost +
           (trial_[column].key != no_key ? key_cost + keyed_value_cost * symbols.size() : 0);
}

/// `change` alters a column's plan.
template <class Change>
void planner::try_plans(const Change& change) {
    trial_ = best_;
    for (planned_column& column : planned_) {
        change(column, trial_[column.number]);
    }
    values_.encode(*table_, trial_);
    for (planned_column& column : planned_) {
        if (const std::uint64_t cost = cost_of(column.number); cost < column.cost) {
            column.cost = cost;
            best_[column.number] = trial_[column.number];
        }
    }
}

void planner::run_trials(trial_depth depth) {
    try_plans([](planned_column& column, column_plan&) { column.cost = UINT64_MAX; });
    try_plans([](const planned_column&, column_plan& plan) { plan = {}; });
    for (std::size_t rank = 0; depth == trial_depth::thorough && rank < ranked_keys; ++rank) {
        try_plans([rank](const planned_column& column, column_plan& plan) {
            plan = {.key = column.keys[rank]};
        });
    }
    for (const preference prefers : {preference::steps, preference::numbers, preference::recalls}) {
        try_plans([prefers](const planned_column&, column_plan& plan) {
            plan.prices = &prices_for(prefers);
        });
        if (depth == trial_depth::thorough && prefers != preference::steps) {
            try_plans([prefers](const planned_column&, column_plan& plan) {
                plan = {&prices_for(prefers), no_key};
            });
        }
    }
}

}  // namespace huffstream::model::lines
