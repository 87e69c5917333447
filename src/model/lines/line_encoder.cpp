#include "model/lines/line_encoder.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "model/byte_reader.hpp"
#include "model/lines/clustering.hpp"
#include "model/lines/cuts.hpp"

namespace huffstream::model::lines {
namespace {

/// Only the first columns get a symbol of their own in the list of slots. They are those that every
/// line starts with, so they are named often.
constexpr std::size_t direct_columns = 16;
/// A sequence smaller than this is not tried as matches, which could not repay a segment's tables.
constexpr std::size_t min_matched_size = 64;
/// Symbols are tried as matches only if there is at most one for every 6 bytes of the block, which
/// keeps the time for that in proportion to the block.
constexpr std::size_t min_bytes_per_symbol = 6;

void append(byte_view bytes, std::vector<std::uint8_t>& out) {
    out.insert(out.end(), bytes.begin(), bytes.end());
}

void write_keys(std::span<const column_plan> plans, std::vector<std::uint8_t>& out) {
    const auto keyed = [](column_plan plan) { return plan.key != no_key; };
    write_varint(static_cast<std::size_t>(std::count_if(plans.begin(), plans.end(), keyed)), out);
    std::size_t skipped = 0;
    for (const column_plan plan : plans) {
        if (keyed(plan)) {
            write_varint(std::exchange(skipped, 0), out);
            write_varint(std::size_t{plan.key} - template_key, out);
        } else {
            ++skipped;
        }
    }
}

}  // namespace

bool line_encoder::encode(const tokenized_block& tokens, const line_effort& effort,
                          std::vector<std::uint8_t>& out) {
    columns_.assign(tokens, effort.slot_context);
    table_.assign(tokens, columns_);
    if (effort.cuts_values || effort.plan.columns != 0) {
        table_.gather();
    }
    if (effort.cuts_values && table_.is_gathered()) {
        table_.cut(find_cuts(table_));
    }
    const auto plans = planner_.plan(table_, effort.plan);
    values_.encode(table_, plans);
    if (values_.literal_size() > max_literal_text) {
        return false;
    }
    if (!effort.clusters_by_cost) {
        cluster_by_change_rate(values_, clusters_);
    } else {
        cluster_by_cost(values_, clusters_);
    }

    // The work on a block stays in proportion to its size, however little the model took out.
    const std::size_t size = tokens.covered().size();
    text_size_ = table_.template_text().size() + values_.literal_size();
    const int text_effort =
        text_size_ <= size / effort.bulk_divisor ? effort.text_effort : effort.bulk_effort;
    const int symbol_effort =
        tokens.values().size() <= size / min_bytes_per_symbol ? effort.symbol_effort : 0;

    write_text(table_.template_text(), text_effort, out);
    write_pieces(tokens,
                 tokens.pieces().size() <= size / min_bytes_per_symbol ? effort.symbol_effort : 0,
                 out);
    write_slots(out);
    write_keys(plans, out);
    write_columns(symbol_effort, out);
    write_text(values_.literal_text(), text_effort, out);
    append(values_.raw_bits(), out);
    return true;
}

void line_encoder::write_text(byte_view text, int effort, std::vector<std::uint8_t>& out) {
    write_varint(text.size(), out);
    matches_.encode(text, effort, out);
}

void line_encoder::write_pieces(const tokenized_block& tokens, int effort,
                                std::vector<std::uint8_t>& out) {
    const byte_span symbols = symbols_.room(tokens.pieces().size());
    name_bits_.clear();
    names_.write(tokens.pieces(), tokens.templates().size(), direct_names, symbols, name_bits_);
    write_varint(symbols.size(), out);
    const std::size_t form = out.size();
    out.push_back(0);
    const bool matched = write_symbols(symbols, effort, out);
    out[form] = matched ? 1 : 0;
    append(name_bits_.bytes(), out);
}

void line_encoder::write_slots(std::vector<std::uint8_t>& out) {
    const byte_span symbols = symbols_.room(table_.slots().size());
    name_bits_.clear();
    names_.write(table_.slots(), table_.columns().size(), direct_columns, symbols, name_bits_);
    sequences_.write(symbols, out);
    append(name_bits_.bytes(), out);
}

void line_encoder::write_columns(int effort, std::vector<std::uint8_t>& out) {
    // A counting sort by cluster. Afterwards each entry is where its cluster's symbols end.
    std::array<std::uint32_t, first_matched_cluster> ends{};
    for (std::size_t column = 0; column < clusters_.size(); ++column) {
        ends[clusters_[column]] += table_.columns()[column].size;
    }
    std::uint32_t total = 0;
    for (std::uint32_t& end : ends) {
        total += std::exchange(end, total);
    }
    const byte_span symbols = symbols_.room(total);
    for (std::size_t column = 0; column < clusters_.size(); ++column) {
        copy_bytes(values_.symbols(column), symbols.data() + ends[clusters_[column]]);
        ends[clusters_[column]] += table_.columns()[column].size;
    }

    coded_columns_.clear();
    matched_columns_.clear();
    std::array<bool, first_matched_cluster> matched{};
    for (std::size_t cluster = 0, start = 0; start < total; start = ends[cluster++]) {
        const std::size_t before = coded_columns_.size();
        matched[cluster] =
            write_symbols(symbols.subspan(start, ends[cluster] - start), effort, coded_columns_);
        if (matched[cluster]) {
            append(byte_view(coded_columns_).subspan(before), matched_columns_);
            coded_columns_.resize(before);
        }
    }
    for (std::uint8_t& cluster : clusters_) {
        cluster =
            static_cast<std::uint8_t>(cluster + (matched[cluster] ? first_matched_cluster : 0));
    }
    sequences_.write(clusters_, out);
    append(coded_columns_, out);
    append(matched_columns_, out);
}

/// Appends `symbols` as a sequence or, if that is shorter, as matches, and returns true for those.
bool line_encoder::write_symbols(byte_view symbols, int effort, std::vector<std::uint8_t>& out) {
    const std::size_t start = out.size();
    sequences_.write(symbols, out);
    if (effort == 0 || out.size() - start < min_matched_size) {
        return false;
    }
    as_matches_.clear();
    matches_.encode(symbols, effort, as_matches_);
    if (as_matches_.size() >= out.size() - start) {
        return false;
    }
    out.resize(start);
    append(as_matches_, out);
    return true;
}

}  // namespace huffstream::model::lines
