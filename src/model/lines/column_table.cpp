#include "model/lines/column_table.hpp"

#include <algorithm>
#include <numeric>

namespace huffstream::model::lines {

void column_table::assign(const tokenized_block& tokens, const column_map& map) {
    tokens_ = &tokens;
    bytes_.assign(tokens.covered());
    text_ = tokens.template_text();
    slots_.assign(map.of_slots().begin(), map.of_slots().end());
    ranges_.clear();
    for (const line_template& each : tokens.templates()) {
        ranges_.push_back({each.first_slot, each.slot_count});
    }
    columns_.clear();
    std::uint32_t start = 0;
    for (const std::uint32_t size : map.sizes()) {
        columns_.push_back({start, size, 0});
        start += size;
    }
    value_count_ = start;
    values_ = nullptr;
}

void column_table::gather() {
    if (value_count_ > max_studied_values) {
        return;
    }
    // Pages of the room for cuts that are never used take no memory.
    value_ref* const values = values_ =
        room_for<value_ref>(value_memory_, max_parts * value_count_).data();
    std::uint8_t* const changed = changed_ = changed_memory_.room(max_parts * value_count_).data();
    std::uint16_t* const templates = templates_ =
        room_for<std::uint16_t>(template_memory_, max_parts * value_count_).data();
    cursors_.clear();
    for (const column& each : columns_) {
        cursors_.emplace_back(each.start);
    }
    column_cursor* const cursors = cursors_.data();
    const value_bytes bytes_of = bytes_;
    const std::uint32_t* next_value = tokens_->values().data();
    for (const std::uint16_t piece : tokens_->pieces()) {
        for (const std::uint16_t number : slots_of(piece)) {
            const value_ref value{*next_value++};
            const std::uint32_t place = cursors[number].take_place();
            values[place] = value;
            templates[place] = piece;
            changed[place] = cursors[number].change_to(bytes_of(value)) ? 1 : 0;
        }
    }
    for (column& each : columns_) {
        each.changes = std::accumulate(changed + each.start, changed + each.start + each.size, 0U);
    }
}

/// A part can be a change only where the whole value was, or where the cut has moved.
void column_table::mark_changes(column& parts, const std::uint8_t* of_wholes) {
    parts.changes = 0;
    byte_view last = bytes_(value_ref::empty);
    for (std::size_t i = 0; i < parts.size; ++i) {
        const byte_view part = bytes_(values_[parts.start + i]);
        const bool may_differ = of_wholes[i] != 0 || part.size() != last.size();
        const std::uint8_t is_change = may_differ && !equal_values(last, part) ? 1 : 0;
        changed_[parts.start + i] = is_change;
        parts.changes += is_change;
        last = part;
    }
}

column_table::column column_table::cut_off_tails(column& heads, byte_view tail_sizes) {
    column tails = {static_cast<std::uint32_t>(value_count_), heads.size, 0};
    value_count_ += tails.size;
    for (std::size_t i = 0; i < heads.size; ++i) {
        const value_ref whole = values_[heads.start + i];
        const std::size_t size = tail_sizes[i];
        const std::size_t head_size = size_of(whole) - size;
        values_[heads.start + i] = make_ref(position_of(whole), head_size);
        // An empty tail could lie past the largest block, so it takes the head's position.
        values_[tails.start + i] = make_ref(position_of(whole) + (size != 0 ? head_size : 0), size);
    }
    std::copy_n(templates_ + heads.start, heads.size, templates_ + tails.start);
    mark_changes(tails, changed_ + heads.start);
    mark_changes(heads, changed_ + heads.start);
    return tails;
}

bool column_table::has_room_for(std::span<const column_cut> cuts) const {
    const std::size_t block_size = tokens_->covered().size();
    std::size_t values = value_count_;
    std::vector<std::uint8_t> added(columns_.size());
    for (const column_cut& each : cuts) {
        values += each.tail_sizes.size();
        ++added[each.column];
    }
    std::size_t new_slots = 0;
    for (const std::uint16_t number : slots_) {
        new_slots += added[number];
    }
    return values <= std::min(block_size, 2 * max_studied_values) &&
           slots_.size() + new_slots <= max_slots && columns_.size() + cuts.size() <= max_columns &&
           text_.size() + new_slots <= std::min(2 * block_size, max_template_text);
}

void column_table::cut(std::span<const column_cut> cuts) {
    if (cuts.empty() || !has_room_for(cuts)) {
        return;
    }
    // A column of tails is first used just after its heads', so that is its place in the order.
    std::vector<column> columns;
    std::vector<std::uint16_t> numbers;
    for (std::size_t old = 0; old < columns_.size(); ++old) {
        numbers.push_back(static_cast<std::uint16_t>(columns.size()));
        columns.push_back(columns_[old]);
        for (; !cuts.empty() && cuts.front().column == old; cuts = cuts.subspan(1)) {
            const column tails = cut_off_tails(columns[numbers.back()], cuts.front().tail_sizes);
            columns.insert(columns.begin() + numbers.back() + 1, tails);
        }
    }
    numbers.push_back(static_cast<std::uint16_t>(columns.size()));
    columns_.swap(columns);

    std::uint8_t* const text =
        cut_text_.room(text_.size() + (max_parts - 1) * slots_.size()).data();
    std::uint8_t* to = text;
    const std::uint8_t* from = text_.data();
    std::vector<std::uint16_t> slots;
    for (slot_range& range : ranges_) {
        const auto first = static_cast<std::uint32_t>(slots.size());
        for (std::size_t slot = range.first; slot < range.first + range.count; ++slot) {
            const std::size_t old = slots_[slot];
            slots.push_back(numbers[old]);
            while (slots.back() + 1 != numbers[old + 1]) {
                slots.push_back(static_cast<std::uint16_t>(slots.back() + 1));
                const std::uint8_t* const mark = text_.data() + tokens_->slots()[slot];
                to = std::copy(from, mark, to);
                *to++ = slot_mark;
                from = mark;
            }
        }
        range = {first, static_cast<std::uint32_t>(slots.size()) - first};
    }
    text_ = {text, std::copy(from, std::to_address(text_.end()), to)};
    slots_.swap(slots);
}

}  // namespace huffstream::model::lines
