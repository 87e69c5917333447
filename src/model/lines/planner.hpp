// Finds each column's key and preferred encoding by coding a sample several times. In each round
// every column tries another plan, and it keeps the one that was cheapest for it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "model/lines/columns.hpp"
#include "model/lines/tokenized_block.hpp"
#include "model/lines/value_encoder.hpp"

namespace huffstream::model::lines {

class planner {
public:
    explicit planner(value_encoder& values) noexcept : values_(values) {}

    /// Tries up to `key_rounds` keys for each column, or plans nothing if that is 0. The result
    /// holds until the next call.
    std::span<const column_plan> plan(const tokenized_block& tokens, const column_map& map,
                                      unsigned key_rounds);

private:
    [[nodiscard]] std::uint64_t cost_of(std::size_t column) const;
    void try_plans(const tokenized_block& tokens, const column_map& map);
    void try_preference(const tokenized_block& tokens, const column_map& map, preference prefers);
    void try_keys(const tokenized_block& tokens, const column_map& map, unsigned round);
    void find_main_templates(const tokenized_block& tokens, const column_map& map);

    value_encoder& values_;
    std::size_t sample_pieces_ = 0;
    std::vector<column_plan> best_;
    std::vector<column_plan> trial_;
    /// Each column's cost under its plan in `best_`.
    std::vector<std::uint64_t> costs_;
    /// Whether a column changes often enough to be worth a plan, or to be a key.
    std::vector<bool> active_;
    /// The template in which a column has most of its values.
    std::vector<std::uint16_t> main_templates_;
    /// The active columns before the current slot of a template.
    std::vector<std::uint16_t> earlier_;
};

}  // namespace huffstream::model::lines
