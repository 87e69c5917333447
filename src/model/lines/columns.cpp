#include "model/lines/columns.hpp"

#include <algorithm>
#include <bit>

namespace huffstream::model::lines {
namespace {

/// How many bytes before a slot are its context: about a short key such as ` pid=`, or two words.
constexpr std::size_t narrow_context_size = 5;
constexpr std::size_t usual_context_size = 11;
/// Contexts that collide more often than this get new columns, which bounds the time.
constexpr std::size_t max_probes = 16;
/// Values in the shared last column can cost several times their usual size, so even 1/128 of all
/// values there can add a few percent to a block.
constexpr std::size_t overflow_divisor = 128;
/// A rare line with many names in the same context is a list, as of files, and not a row of a
/// table. So its names from this many on share a column, in which each can follow from the one
/// before.
constexpr std::size_t max_list_uses = 3;
constexpr std::size_t max_list_depth = 8;

std::uint64_t mix(std::uint64_t hash, byte_view text) {
    for (const std::uint8_t byte : text) {
        hash = std::rotl(hash, 11) + byte;
    }
    return hash * hash_factor;
}

}  // namespace

void column_map::assign(const tokenized_block& tokens, context slot_context) {
    const byte_view bytes = tokens.template_text();
    index_.assign(std::bit_ceil(2 * std::min(tokens.slots().size(), max_columns)), {});
    next_in_chain_.clear();
    of_slots_.clear();
    sizes_.clear();
    const std::size_t unit_size = tokens.form().unit_size();
    std::uint32_t template_tag = 0;
    for (const line_template& line : tokens.templates()) {
        ++template_tag;
        const bool may_be_list = tokens.token_style() == style::names && line.uses <= max_list_uses;
        const std::size_t max_depth = may_be_list ? max_list_depth : SIZE_MAX;
        std::uint64_t hash = 0;
        std::size_t from = line.text_start;
        for (const std::size_t at : tokens.slots().subspan(line.first_slot, line.slot_count)) {
            if (slot_context != context::whole_line) {
                const std::size_t wanted =
                    unit_size *
                    (slot_context == context::narrow ? narrow_context_size : usual_context_size);
                from = at - std::min(at - line.text_start, wanted);
                hash = 0;
            }
            hash = mix(hash, bytes.subspan(from, at - from));
            from = at;
            of_slots_.push_back(
                column_for(static_cast<std::uint32_t>(hash >> 32), template_tag, max_depth));
            sizes_[of_slots_.back()] += line.uses;
        }
    }
}

std::optional<std::size_t> column_map::exhausted_at(const tokenized_block& tokens) const {
    if (sizes_.size() < max_columns || sizes_.back() <= tokens.values().size() / overflow_divisor) {
        return std::nullopt;
    }
    // Columns and templates are both numbered in order of first use.
    const auto slot =
        static_cast<std::size_t>(std::ranges::find(of_slots_, max_columns - 1) - of_slots_.begin());
    const auto templates = tokens.templates();
    const auto holder = std::ranges::partition_point(templates, [slot](const line_template& each) {
        return each.first_slot + each.slot_count <= slot;
    });
    const auto pieces = tokens.pieces();
    const auto piece = std::ranges::find(pieces, holder - templates.begin()) - pieces.begin();
    return std::uint64_t{tokens.covered().size()} * static_cast<std::size_t>(piece) / pieces.size();
}

std::uint16_t column_map::column_for(std::uint32_t hash, std::uint32_t template_tag,
                                     std::size_t max_depth) {
    for (std::size_t probe = 0; probe < max_probes; ++probe) {
        entry& found = index_[(hash + probe) & (index_.size() - 1)];
        if (found.template_tag == 0) {
            const std::uint16_t column = add_column();
            found = {hash, template_tag, column, column, 0};
            return column;
        }
        if (found.hash != hash) {
            continue;
        }
        if (found.template_tag != template_tag) {
            found.template_tag = template_tag;
            found.current = found.first;
            found.depth = 0;
            return found.current;
        }
        if (++found.depth >= max_depth) {
            return found.current;
        }
        if (next_in_chain_[found.current] == 0) {
            const std::uint16_t column = add_column();
            next_in_chain_[found.current] = column;
        }
        found.current = next_in_chain_[found.current];
        return found.current;
    }
    return add_column();
}

/// Once the columns run out, the last one takes every new slot.
std::uint16_t column_map::add_column() {
    if (sizes_.size() < max_columns) {
        sizes_.push_back(0);
        next_in_chain_.push_back(0);
    }
    return static_cast<std::uint16_t>(sizes_.size() - 1);
}

}  // namespace huffstream::model::lines
