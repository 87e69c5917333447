// Sorts the slots of a tokenized block into columns, by the template text before them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "model/lines/tokenized_block.hpp"

namespace huffstream::model::lines {

/// How much of the text before two slots must agree for them to share a column. With less, columns
/// are fewer and update sooner; with more, the values in each are more alike.
enum class context : std::uint8_t { narrow, usual, whole_line };

class column_map {
public:
    void assign(const tokenized_block& tokens, context slot_context);

    /// Each slot's column. Columns are numbered in order of first use.
    [[nodiscard]] std::span<const std::uint16_t> of_slots() const { return of_slots_; }
    /// Each column's number of values.
    [[nodiscard]] std::span<const std::uint32_t> sizes() const { return sizes_; }

    /// About how many bytes into the block the columns ran out, if that affects many values.
    [[nodiscard]] std::optional<std::size_t> exhausted_at(const tokenized_block& tokens) const;

private:
    /// The slots of one template never share a column, or a line of counters would fall into one.
    /// So a context has a chain of columns: one for its first slot in a template, one for its
    /// second, and so on.
    struct entry {
        std::uint32_t hash = 0;
        /// The number of the latest template with this context, plus one; 0 if the entry is unused.
        std::uint32_t template_tag = 0;
        std::uint16_t first = 0;
        std::uint16_t current = 0;
        std::uint32_t depth = 0;
    };

    std::uint16_t column_for(std::uint32_t hash, std::uint32_t template_tag, std::size_t max_depth);
    std::uint16_t add_column();

    std::vector<entry> index_;
    std::vector<std::uint16_t> next_in_chain_;  // By column; 0 for none.
    std::vector<std::uint16_t> of_slots_;
    std::vector<std::uint32_t> sizes_;
};

}  // namespace huffstream::model::lines
