// Chooses each column's key and prices. A `column_sample` ranks the keys. With more effort, the
// block is then coded several times: in each round every column tries another plan, and it keeps
// the one that was cheapest for it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "model/levels.hpp"
#include "model/lines/column_sample.hpp"
#include "model/lines/column_table.hpp"
#include "model/lines/value_encoder.hpp"

namespace huffstream::model::lines {

class planner {
public:
    explicit planner(value_encoder& values) noexcept : values_(values) {}

    /// One plan for each column. The result holds until the next call.
    std::span<const column_plan> plan(const column_table& table, const plan_effort& effort);

private:
    /// The best keys of a column are kept for trials.
    static constexpr std::size_t ranked_keys = 2;

    struct planned_column {
        std::uint16_t number;
        /// The template in which it has most of its values.
        std::uint16_t main_template;
        std::array<std::uint16_t, ranked_keys> keys;
        /// Its cost under its plan in `best_`, once there has been a trial.
        std::uint64_t cost;
    };

    void choose_columns(std::size_t limit);
    void list_keys(const planned_column& column, std::size_t limit);
    void estimate(planned_column& column, const plan_effort& effort);
    void run_trials(trial_depth depth);
    template <class Change>
    void try_plans(const Change& change);
    [[nodiscard]] std::uint64_t cost_of(std::size_t column) const;

    value_encoder& values_;
    const column_table* table_ = nullptr;
    column_sample sample_;
    std::vector<planned_column> planned_;
    std::vector<std::uint16_t> keys_;
    std::vector<column_plan> best_;
    std::vector<column_plan> trial_;
};

}  // namespace huffstream::model::lines
