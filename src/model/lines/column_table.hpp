// The columns and slots that a payload will have, and for study the values, column by column.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/buffer.hpp"
#include "base/bytes.hpp"
#include "model/lines/columns.hpp"
#include "model/lines/format.hpp"
#include "model/lines/tokenized_block.hpp"
#include "model/lines/value_bytes.hpp"

namespace huffstream::model::lines {

/// Cuts a tail off each value of a column.
struct column_cut {
    std::uint16_t column;
    std::vector<std::uint8_t> tail_sizes;
};

class column_table {
public:
    /// A column's values are those from `start` on in the table's arrays.
    struct column {
        std::uint32_t start;
        std::uint32_t size;
        /// How many differ from the one before.
        std::uint32_t changes;
    };

    struct slot_range {
        std::uint32_t first;
        std::uint32_t count;
    };

    /// A block with more values is not gathered, which bounds the memory.
    static constexpr std::size_t max_studied_values = std::size_t{3} << 18;

    /// The most parts that a value may be cut into.
    static constexpr std::size_t max_parts = 3;

    /// `tokens` must outlive the work on the table.
    void assign(const tokenized_block& tokens, const column_map& map);

    /// Sorts the values into the table and counts the changes, unless there are too many values.
    void gather();
    [[nodiscard]] bool is_gathered() const { return values_ != nullptr; }

    /// Gives each cut's tails a column of their own, and their slots. `cuts` is in the order of the
    /// columns, which are then numbered anew; a column's second cut applies to what its first left.
    /// Does nothing where that could exceed a limit of the format.
    void cut(std::span<const column_cut> cuts);

    [[nodiscard]] const value_bytes& bytes() const { return bytes_; }
    [[nodiscard]] byte_view template_text() const { return text_; }
    [[nodiscard]] const tokenized_block& tokens() const { return *tokens_; }
    [[nodiscard]] std::span<const column> columns() const { return columns_; }
    [[nodiscard]] std::size_t value_count() const { return value_count_; }

    /// Each slot's column.
    [[nodiscard]] std::span<const std::uint16_t> slots() const { return slots_; }
    [[nodiscard]] std::span<const std::uint16_t> slots_of(std::size_t template_number) const {
        return {slots_.data() + ranges_[template_number].first, ranges_[template_number].count};
    }

    /// By place in a gathered table: each value, 1 if it is a change, and its template.
    [[nodiscard]] const value_ref* values() const { return values_; }
    [[nodiscard]] const std::uint8_t* changed() const { return changed_; }
    [[nodiscard]] const std::uint16_t* templates() const { return templates_; }

private:
    column cut_off_tails(column& heads, byte_view tail_sizes);
    [[nodiscard]] bool has_room_for(std::span<const column_cut> cuts) const;
    void mark_changes(column& parts, const std::uint8_t* of_wholes);

    const tokenized_block* tokens_ = nullptr;
    value_bytes bytes_;
    byte_view text_;
    std::vector<column> columns_;
    std::vector<std::uint16_t> slots_;
    std::vector<slot_range> ranges_;
    std::size_t value_count_ = 0;

    value_ref* values_ = nullptr;
    std::uint8_t* changed_ = nullptr;
    std::uint16_t* templates_ = nullptr;
    buffer value_memory_;
    buffer changed_memory_;
    buffer template_memory_;
    buffer cut_text_;
    std::vector<column_cursor> cursors_;
};

}  // namespace huffstream::model::lines
