// Turns each value of a tokenized block into one symbol of its column, raw bits and perhaps a
// literal.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/buffer.hpp"
#include "base/bytes.hpp"
#include "model/lines/columns.hpp"
#include "model/lines/format.hpp"
#include "model/lines/tokenized_block.hpp"
#include "model/raw_bits.hpp"

namespace huffstream::model::lines {

/// Most values can be written in several ways. Keeping to one way can give a column fewer distinct
/// symbols, and so a smaller size, than taking the cheapest each time.
enum class preference : std::uint8_t { cheapest, steps, numbers, recalls_then_numbers };

struct column_plan {
    preference prefers = preference::cheapest;
    std::uint16_t key = no_key;
};

class value_encoder {
public:
    /// Codes the values of the first `piece_count` pieces. `plans` has one entry for each column.
    void encode(const tokenized_block& tokens, const column_map& map,
                std::span<const column_plan> plans, std::size_t piece_count);

    [[nodiscard]] std::size_t column_count() const { return columns_.size(); }
    [[nodiscard]] byte_view symbols(std::size_t number) const {
        return {symbols_.data() + columns_[number].start, columns_[number].next_symbol};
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
        std::uint8_t* next_symbol;
        const std::uint8_t* last;
        std::uint32_t last_size;
        std::uint32_t start;  // Where its symbols, and its history, start in the shared arrays.
        std::uint32_t changes;
        std::uint32_t other_bits;
        std::uint32_t literal_size;
        column_plan plan;
        std::int64_t last_step;
    };

    struct choice;

    /// Values may be read this far past their end.
    static constexpr std::size_t overread = 32;

    void reset(const tokenized_block& tokens, const column_map& map,
               std::span<const column_plan> plans);
    template <bool Keyed>
    void encode_pieces(const tokenized_block& tokens, const column_map& map,
                       std::size_t piece_count);
    byte_view keyed_base(std::size_t number, std::size_t template_number, value_ref value);
    std::uint8_t encode_change(column& into, byte_view base, value_ref ref);
    std::uint32_t& column_entry(const column& in, std::uint64_t hash);
    void consider_recalls(column& into, value_ref ref, std::uint64_t hash, choice& best);
    std::uint8_t encode_new_text(column& into, byte_view base, value_ref ref);
    [[nodiscard]] byte_view bytes_of(value_ref value) const;

    // Values that start from `tail_start_` on are read from a padded copy of the block's end.
    const std::uint8_t* block_ = nullptr;
    std::size_t tail_start_ = 0;
    std::array<std::uint8_t, 2 * (max_value_size + overread)> tail_{};

    std::vector<column> columns_;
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
