// A block split into its distinct templates, each piece's template, and its values in order.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/buffer.hpp"
#include "base/bytes.hpp"
#include "model/lines/format.hpp"
#include "model/lines/tokenizer.hpp"

namespace huffstream::model::lines {

struct line_template {
    std::uint32_t text_start;
    std::uint32_t text_size;  ///< With its newline or cut mark.
    std::uint32_t first_slot;
    std::uint32_t slot_count;
    std::uint32_t uses;
    std::uint32_t hash;
};

class tokenized_block {
public:
    explicit tokenized_block(const kernels::kernel& kernel) noexcept : tokenizer_(kernel) {}

    /// Begins on `block`, which must outlive the work on it.
    void start(byte_view block, style token_style, text_form form = {});

    /// Tokenizes more of the block, until it ends or the template text exceeds `text_limit`.
    /// Returns false if the block exceeds the format's limits.
    [[nodiscard]] bool extend(std::size_t text_limit);

    /// The start of the block, as far as it is tokenized.
    [[nodiscard]] byte_view covered() const { return block_.first(covered_); }
    [[nodiscard]] std::size_t newlines() const { return newlines_; }
    [[nodiscard]] style token_style() const { return style_; }
    [[nodiscard]] text_form form() const { return form_; }
    [[nodiscard]] byte_view template_text() const { return {text_.data(), text_size_}; }
    [[nodiscard]] std::span<const line_template> templates() const { return templates_; }
    /// Each slot's position in the template text.
    [[nodiscard]] std::span<const std::uint32_t> slots() const { return slots_; }
    [[nodiscard]] std::span<const std::uint16_t> pieces() const { return {pieces_, piece_count_}; }
    [[nodiscard]] std::span<const std::uint32_t> values() const { return {values_, value_count_}; }

private:
    [[nodiscard]] bool add_chunk(byte_view chunk);
    [[nodiscard]] bool add_line(byte_span text);
    [[nodiscard]] bool add_piece(byte_view text);
    [[nodiscard]] bool add_template(byte_view text, std::uint32_t hash);
    void index_template(std::size_t number);

    tokenizer tokenizer_;
    byte_view block_;
    style style_ = style::words;
    text_form form_;
    std::size_t covered_ = 0;
    std::size_t newlines_ = 0;

    buffer text_;
    std::size_t text_size_ = 0;
    std::vector<line_template> templates_;
    std::vector<std::uint32_t> slots_;
    std::vector<std::uint32_t> index_;  // By hash: a template's number plus one, or 0.

    buffer piece_memory_;
    std::uint16_t* pieces_ = nullptr;
    std::size_t piece_count_ = 0;
    buffer value_memory_;
    std::uint32_t* values_ = nullptr;
    std::size_t value_count_ = 0;
};

}  // namespace huffstream::model::lines
