// Turns each value of a block into one symbol of its column, raw bits and perhaps a literal.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/buffer.hpp"
#include "base/bytes.hpp"
#include "model/lines/column_table.hpp"
#include "model/lines/format.hpp"
#include "model/lines/prices.hpp"
#include "model/raw_bits.hpp"

namespace huffstream::model::lines {

struct column_plan {
    const symbol_prices* prices = &prices_for(preference::fewest_bits);
    std::uint16_t key = no_key;
};

class value_encoder {
public:
    /// `plans` has one entry for each column, with keys only if `table` is gathered. `table` must
    /// outlive the use of the results.
    void encode(const column_table& table, std::span<const column_plan> plans);

    [[nodiscard]] std::size_t column_count() const { return columns_.size(); }
    [[nodiscard]] byte_view symbols(std::size_t number) const {
        return {symbols_.data() + columns_[number].start, table_->columns()[number].size};
    }
    /// How many of a column's symbols are not `same`.
    [[nodiscard]] std::size_t changes(std::size_t number) const { return columns_[number].changes; }
    /// A column's raw bits, and a guess at the bits that its literals will take.
    [[nodiscard]] std::size_t other_bits(std::size_t number) const {
        return columns_[number].other_bits;
    }
    [[nodiscard]] byte_view raw_bits() const { return bits_.bytes(); }

    [[nodiscard]] std::size_t literal_size() const { return literal_size_; }
    /// The literals, column by column, each with a newline. Holds until the next call.
    byte_view literal_text();

private:
    struct column {
        const symbol_prices* prices;
        std::int64_t last_step;
        value_ref last;
        std::uint32_t start;  // Where its symbols, and its history, start in the shared arrays.
        std::uint32_t changes;
        std::uint32_t other_bits;
        std::uint32_t literal_size;
        std::uint16_t key;
    };

    /// A value whose symbol may be other than `same`.
    struct due_value {
        value_ref value;
        std::uint32_t place;
        std::uint16_t column;
        std::uint16_t template_number;
    };

    struct table_cursor {
        std::uint32_t next;
        /// 1 if the column has a key, which makes all its values due.
        std::uint32_t is_keyed;
    };

    struct choice;

    void reset(std::span<const column_plan> plans);
    template <class Lister>
    void encode_pieces(Lister list);
    void encode_due(std::span<const due_value> values);
    value_ref keyed_base(const due_value& due, value_ref value);
    std::uint8_t encode_change(column& into, byte_view base, value_ref ref);
    std::uint32_t& column_entry(const column& in, std::uint64_t hash);
    void consider_recalls(column& into, value_ref ref, std::uint64_t hash, choice& best);
    std::uint8_t encode_new_text(column& into, byte_view base, value_ref ref);
    [[nodiscard]] byte_view bytes_of(value_ref value) const { return bytes_(value); }

    const column_table* table_ = nullptr;
    value_bytes bytes_;
    std::vector<column> columns_;
    std::vector<table_cursor> table_cursors_;
    std::vector<column_cursor> cursors_;
    buffer due_memory_;
    buffer symbols_;
    bit_writer bits_;
    std::size_t literal_size_ = 0;
    buffer literal_text_;

    // The decoder keeps the same histories. An index maps a value's hash to its latest place in
    // one.
    buffer column_history_memory_;
    buffer block_history_memory_;
    value_ref* column_history_ = nullptr;
    value_ref* block_history_ = nullptr;
    std::uint32_t block_changes_ = 0;
    std::vector<std::uint32_t> column_index_;
    std::vector<std::uint32_t> block_index_;
    unsigned index_shift_ = 0;
    std::vector<value_ref> cells_;
};

}  // namespace huffstream::model::lines
