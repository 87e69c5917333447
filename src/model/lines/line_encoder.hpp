// The line model stores a block as templates, and columns of the values that fill them. Its words
// are defined in format-spec/lines.md, and its limits and symbols in format.hpp.
//
// Encoding, in order:
//   tokenized_block  splits the block into templates, pieces and values, with a `tokenizer`.
//   column_map       assigns each template's slots to columns.
//   column_table     holds those columns and, from level 4 up, their values for the next two.
//   cuts.hpp         finds the values that are cheaper in parts.
//   planner          chooses each column's key and prices, from level 5 up.
//   value_encoder    turns each value into a symbol, with the arithmetic of digits.hpp.
//   clustering.hpp   decides which columns share a Huffman code.
//   line_encoder     runs all but the first and writes the payload. trial.hpp runs it on samples.
//
// Decoding: `parsed_payload` reads and checks the payload's parts, and `line_decoder` then builds
// the block from them. names.hpp codes the lists of templates and columns in both directions.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/buffer.hpp"
#include "base/bytes.hpp"
#include "model/lines/columns.hpp"
#include "model/lines/names.hpp"
#include "model/lines/planner.hpp"
#include "model/lines/tokenized_block.hpp"
#include "model/lines/value_encoder.hpp"
#include "model/matches/match_encoder.hpp"
#include "model/sequences.hpp"

namespace huffstream::model::lines {

struct line_effort {
    /// The match model's effort on the templates and the literals.
    int text_effort = match_encoder::min_effort;
    /// The effort for them if they are over 1/`bulk_divisor` of the block.
    int bulk_effort = text_effort;
    std::size_t bulk_divisor = 1;
    /// If not 0, symbols are tried as matches too, with this effort.
    int symbol_effort = 0;
    /// These three are as in `level_settings`.
    bool cuts_values = false;
    plan_effort plan{};
    bool clusters_by_cost = false;
    context slot_context = context::usual;
};

/// Keeps its scratch memory from call to call. What it writes depends on its arguments alone.
class line_encoder {
public:
    line_encoder(sequence_writer& sequences, match_encoder& matches) noexcept
        : sequences_(sequences), matches_(matches), planner_(values_) {}

    /// Appends the payload for the bytes that `tokens` covers to `out`. False if their literals
    /// exceed the format's limit.
    [[nodiscard]] bool encode(const tokenized_block& tokens, const line_effort& effort,
                              std::vector<std::uint8_t>& out);

    /// The size of the latest payload's template text and literal text.
    [[nodiscard]] std::size_t text_size() const { return text_size_; }
    /// The columns of the latest payload.
    [[nodiscard]] const column_map& columns() const { return columns_; }

private:
    void write_text(byte_view text, int effort, std::vector<std::uint8_t>& out);
    void write_pieces(const tokenized_block& tokens, int effort, std::vector<std::uint8_t>& out);
    void write_slots(std::vector<std::uint8_t>& out);
    void write_columns(int effort, std::vector<std::uint8_t>& out);
    bool write_symbols(byte_view symbols, int effort, std::vector<std::uint8_t>& out);

    sequence_writer& sequences_;
    match_encoder& matches_;
    column_map columns_;
    column_table table_;
    value_encoder values_;
    planner planner_;
    name_coder names_;

    std::size_t text_size_ = 0;
    bit_writer name_bits_;
    buffer symbols_;
    std::vector<std::uint8_t> clusters_;
    std::vector<std::uint8_t> coded_columns_;
    std::vector<std::uint8_t> matched_columns_;
    std::vector<std::uint8_t> as_matches_;
};

}  // namespace huffstream::model::lines
