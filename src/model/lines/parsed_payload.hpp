// Reads all of a line model payload except the values' raw bits, and checks it, so that the block
// can then be put together with few checks.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/buffer.hpp"
#include "base/bytes.hpp"
#include "model/byte_reader.hpp"
#include "model/lines/format.hpp"
#include "model/lines/names.hpp"
#include "model/matches/match_decoder.hpp"
#include "model/sequences.hpp"

namespace huffstream::model::lines {

class parsed_payload {
public:
    /// Template text and literals may be read this far past their end.
    static constexpr std::size_t overread = 64;

    struct column {
        const std::uint8_t* next_symbol = nullptr;
        value_ref last = value_ref::empty;
        std::uint32_t changes = 0;
        value_ref* history = nullptr;
        std::uint32_t next_literal = 0;  ///< Its place in `literal_starts`.
        bool is_constant = false;        ///< All its values are its first.
        std::int64_t last_step = 0;
        std::uint32_t size = 0;
        std::uint16_t key = no_key;
        std::uint16_t number = 0;
    };

    /// A slot, with the template text before it.
    struct slot {
        column* source;
        std::uint32_t text_start;
        std::uint32_t text_size;
    };

    struct parsed_template {
        std::uint32_t first_slot;
        std::uint32_t slot_count;
        std::uint32_t tail_start;  ///< The text after the last slot.
        std::uint32_t tail_size;
        std::uint32_t largest_size;  ///< A piece's size if every value is as long as can be.
        std::uint32_t uses;
        /// What the starts of its texts count from.
        const std::uint8_t* text;
    };

    parsed_payload(sequence_reader& sequences, match_decoder& matches) noexcept
        : sequences_(sequences), matches_(matches) {}

    /// Reads up to the values' raw bits, or throws `malformed`. After that the *outline* is known:
    /// the templates, the pieces and the literal text, which is not checked yet.
    void read_outline(byte_reader& in, std::size_t block_size);

    /// Gives each column its symbols and literals, or throws `malformed`.
    void fill_columns();

    [[nodiscard]] byte_view template_text() const { return template_text_; }
    [[nodiscard]] std::span<const parsed_template> templates() const { return templates_; }
    [[nodiscard]] std::span<const slot> slots() const { return slots_; }
    /// Whoever builds the block may change these to suit it.
    [[nodiscard]] std::span<parsed_template> templates() { return templates_; }
    [[nodiscard]] std::span<slot> slots() { return slots_; }
    [[nodiscard]] std::span<const std::uint16_t> pieces() const { return pieces_; }
    [[nodiscard]] std::span<column> columns() { return columns_; }
    [[nodiscard]] std::span<const column> columns() const { return columns_; }
    /// The bytes that each of the payload's first six parts takes.
    [[nodiscard]] std::span<const std::size_t> part_sizes() const { return part_sizes_; }
    [[nodiscard]] byte_view literals() const { return literals_; }
    /// Where each literal starts, and where one more would.
    [[nodiscard]] const std::uint32_t* literal_starts() const { return literal_starts_.data(); }
    /// No value has a newline, so the templates tell the block's.
    [[nodiscard]] std::size_t newlines() const { return newlines_; }
    [[nodiscard]] std::size_t value_count() const { return value_count_; }
    [[nodiscard]] bool has_keys() const { return has_keys_; }

private:
    byte_view read_text(byte_reader& in, std::size_t limit, buffer& memory);
    void read_templates(byte_reader& in, std::size_t block_size);
    void read_pieces(byte_reader& in, std::size_t block_size);
    void read_columns(byte_reader& in, std::size_t block_size);
    void read_keys(byte_reader& in);
    void read_symbols(byte_reader& in);
    std::size_t read_names(byte_reader& in, byte_view symbols, std::size_t limit,
                           std::span<std::uint16_t> names);

    sequence_reader& sequences_;
    match_decoder& matches_;
    name_coder names_;

    byte_view template_text_;
    std::vector<parsed_template> templates_;
    std::vector<slot> slots_;
    std::span<std::uint16_t> pieces_;
    std::vector<column> columns_;
    byte_view literals_;
    std::vector<std::uint32_t> literal_starts_;
    std::size_t newlines_ = 0;
    std::size_t value_count_ = 0;
    bool has_keys_ = false;
    std::array<std::size_t, 6> part_sizes_{};

    buffer template_memory_;
    buffer mark_masks_;
    buffer piece_memory_;
    buffer slot_names_;
    buffer clusters_;
    buffer symbols_;
    buffer histories_;
    buffer literal_memory_;
};

}  // namespace huffstream::model::lines
