#include "model/lines/value_encoder.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <cstring>

#include "model/lines/digits.hpp"

namespace huffstream::model::lines {
namespace {

/// An index entry holds a place in a history, plus one, in its low bits. The bits above are a tag
/// from the value's hash, which spares most comparisons with other values.
constexpr unsigned place_bits = 22;
constexpr std::uint32_t place_mask = (1U << place_bits) - 1;
static_assert(max_values < place_mask);
/// An index has about an entry for each value, but at most 2^16, so that it stays in the cache.
constexpr unsigned min_index_bits = 6;
constexpr unsigned max_index_bits = 16;

/// If the column's history has the value too, the block's is used only for ages without raw bits.
constexpr std::size_t near_block_age = 16;
/// Values are listed and then coded this many at a time, so that the list stays in the cache.
constexpr std::size_t due_batch = 256;

}  // namespace

/// The cheapest way so far to write a value.
struct value_encoder::choice {
    const symbol_prices& prices;
    unsigned price;
    std::uint8_t symbol = symbol::literal;
    std::uint64_t amount = 0;

    [[nodiscard]] bool is_beaten_by(amount_range range, std::uint64_t other) const {
        return range.holds(other) && prices.of[symbol_for(range, other)] < price;
    }

    void take(amount_range range, std::uint64_t other) {
        symbol = symbol_for(range, other);
        price = prices.of[symbol];
        amount = other;
    }
};

/// `list` fills in each value, and says whether it is due. That spares a branch on the others.
template <class Lister>
void value_encoder::encode_pieces(Lister list) {
    const column_table& table = *table_;
    due_value* const due =
        room_for<due_value>(due_memory_, due_batch + table.slots().size()).data();
    due_value* next = due;
    for (const std::uint16_t piece : table.tokens().pieces()) {
        for (const std::uint16_t number : table.slots_of(piece)) {
            next->column = number;
            next->template_number = piece;
            next += list(number, *next);
        }
        if (next >= due + due_batch) {
            encode_due({due, std::exchange(next, due)});
        }
    }
    encode_due({due, next});
}

void value_encoder::encode(const column_table& table, std::span<const column_plan> plans) {
    table_ = &table;
    reset(plans);
    if (table.is_gathered()) {
        table_cursors_.clear();
        for (const column& each : columns_) {
            table_cursors_.push_back({each.start, each.key != no_key ? 1U : 0U});
        }
        encode_pieces([cursors = table_cursors_.data(), values = table.values(),
                       changed = table.changed()](std::size_t number, due_value& due) {
            const std::uint32_t place = due.place = cursors[number].next++;
            due.value = values[place];
            return changed[place] | cursors[number].is_keyed;
        });
        return;
    }
    cursors_.clear();
    for (const column& each : columns_) {
        cursors_.emplace_back(each.start);
    }
    encode_pieces([cursors = cursors_.data(), next = table.tokens().values().data(),
                   bytes_of = bytes_](std::size_t number, due_value& due) mutable {
        const value_ref value = due.value = value_ref{*next++};
        due.place = cursors[number].take_place();
        return cursors[number].change_to(bytes_of(value));
    });
}

void value_encoder::reset(std::span<const column_plan> plans) {
    bytes_ = table_->bytes();
    columns_.clear();
    std::size_t due = 0;
    bool has_keys = false;
    for (std::size_t i = 0; i < plans.size(); ++i) {
        const column_table::column& each = table_->columns()[i];
        const bool is_keyed = plans[i].key != no_key;
        columns_.push_back(
            {plans[i].prices, 0, value_ref::empty, each.start, 0, 0, 0, plans[i].key});
        due += is_keyed || !table_->is_gathered() ? each.size : each.changes;
        has_keys = has_keys || is_keyed;
    }
    if (has_keys) {
        cells_.assign(cell_count, value_ref::empty);
    }
    std::ranges::fill(symbols_.room(table_->value_count()), symbol::same);
    bits_.clear();
    literal_size_ = 0;

    column_history_ = room_for<value_ref>(column_history_memory_, table_->value_count()).data();
    block_history_ =
        room_for<value_ref>(block_history_memory_, std::min(due, block_history_size)).data();
    block_changes_ = 0;
    const unsigned index_bits =
        std::clamp(width_of(table_->is_gathered() ? due : due / 4), min_index_bits, max_index_bits);
    index_shift_ = 64 - index_bits;
    column_index_.assign(std::size_t{1} << index_bits, 0);
    block_index_.assign(std::size_t{1} << index_bits, 0);
}

/// Returns the base of a column with a key, and stores `value` in the key's cell.
inline value_ref value_encoder::keyed_base(const due_value& due, value_ref value) {
    const column& keyed = columns_[due.column];
    std::size_t cell = cell_for_template(due.column, due.template_number);
    if (keyed.key != template_key) {
        const byte_view key = bytes_of(columns_[keyed.key - first_column_key].last);
        cell = cell_for_value(due.column, key.data(), key.size());
    }
    const value_ref remembered = std::exchange(cells_[cell], value);
    return size_of(remembered) != 0 ? remembered : keyed.last;
}

inline std::uint32_t& value_encoder::column_entry(const column& in, std::uint64_t hash) {
    return column_index_[(hash + in.start * hash_factor) >> index_shift_];
}

/// Looks for the value in both histories, and adds it to them.
inline void value_encoder::consider_recalls(column& into, value_ref ref, std::uint64_t hash,
                                            choice& best) {
    const byte_view value = bytes_of(ref);
    const std::uint32_t tag = static_cast<std::uint32_t>(hash >> 8) & ~place_mask;

    const std::uint32_t column_end = into.start + into.changes++;
    column_history_[column_end] = ref;
    // XOR with the tag leaves an entry's place if the tags agree. If they differ, high bits remain
    // and the age is beyond any history: 0x00C00005 ^ 0x00C00000 = 5, but ^ 0x00400000 =
    // 0x00800005.
    const std::uint32_t column_age =
        column_end - (std::exchange(column_entry(into, hash), tag | (column_end + 1)) ^ tag);
    const bool in_column = column_age < into.changes - 1;
    if (in_column && best.is_beaten_by(symbol::column_recall, column_age) &&
        equal_values(bytes_of(column_history_[column_end - 1 - column_age]), value)) {
        best.take(symbol::column_recall, column_age);
    }

    const std::uint32_t block_end = block_changes_++;
    const std::uint32_t block_age =
        block_end -
        (std::exchange(block_index_[hash >> index_shift_], tag | (block_end + 1)) ^ tag);
    // A distant value is better found in the column, where its age varies less.
    const std::size_t max_age = in_column ? near_block_age : block_history_size;
    if (block_age < std::min<std::size_t>(block_end, max_age) &&
        best.is_beaten_by(symbol::block_recall, block_age) &&
        equal_values(bytes_of(block_history_[(block_end - 1 - block_age) % block_history_size]),
                     value)) {
        best.take(symbol::block_recall, block_age);
    }
    block_history_[block_end % block_history_size] = ref;
}

[[gnu::always_inline]] inline std::uint8_t value_encoder::encode_change(column& into,
                                                                        byte_view base,
                                                                        value_ref ref) {
    const byte_view value = bytes_of(ref);
    // The index entries are often out of cache, and arrive while the digits are compared.
    const std::uint64_t hash = hash_of(value);
    __builtin_prefetch(&column_entry(into, hash));
    __builtin_prefetch(&block_index_[hash >> index_shift_]);

    const symbol_prices& prices = *into.prices;
    choice best{prices, UINT16_MAX};
    const std::int64_t step = step_between(base, value);
    if (step != 0) {
        const amount_range range = step > 0 ? symbol::up : symbol::down;
        if (const auto amount = static_cast<std::uint64_t>(std::abs(step)) - 1;
            range.holds(amount)) {
            best.take(range, amount);
            if (step == into.last_step && prices.of[symbol::again] < best.price) {
                best.symbol = symbol::again;
                best.price = prices.of[symbol::again];
            }
        }
    }
    if (best.symbol == symbol::literal || prices.tries_numbers) {
        if (const auto number = read_number(value);
            number && best.is_beaten_by(symbol::number, *number)) {
            best.take(symbol::number, *number);
        }
    }
    consider_recalls(into, ref, hash, best);
    if (best.symbol == symbol::literal) {
        return encode_new_text(into, base, ref);
    }
    into.last_step = best.symbol < symbol::down.end() ? step : into.last_step;
    const unsigned raw = raw_bits_of_symbol[best.symbol];
    into.other_bits += raw;
    write_field(best.amount, raw, bits_);
    return best.symbol;
}

void value_encoder::encode_due(std::span<const due_value> values) {
    std::uint8_t* const symbols = symbols_.data();
    // The block has left the near caches since a gathered table was made.
    for (const due_value& due : table_->is_gathered() ? values : values.first(0)) {
        __builtin_prefetch(bytes_of(due.value).data(), 0, 2);
    }
    for (const due_value& due : values) {
        column& into = columns_[due.column];
        const value_ref value = due.value;
        const byte_view base = bytes_of(into.key == no_key ? into.last : keyed_base(due, value));
        into.last = value;
        if (into.key == no_key || !equal_values(base, bytes_of(value))) {
            symbols[due.place] = encode_change(into, base, value);
        }
    }
}

/// Codes a value that is neither a number nor in a history, as hexadecimal digits or a literal.
std::uint8_t value_encoder::encode_new_text(column& into, byte_view base, value_ref ref) {
    const byte_view value = bytes_of(ref);
    if (base.size() == value.size()) {
        for (const unsigned first : {symbol::lower_hex, symbol::upper_hex}) {
            const hex_alphabet& hex = first == symbol::lower_hex ? lower_case : upper_case;
            if (const unsigned digits = hex_digits_between(hex, base, value)) {
                const unsigned pairs = (digits + 1) / 2;
                const unsigned span = pairs < symbol::hex_spans ? pairs : 0;
                into.other_bits += write_hex(hex, value, hex_digit_limit(span), bits_);
                return static_cast<std::uint8_t>(first + span);
            }
        }
    }
    const auto size = static_cast<std::uint32_t>(value.size());
    into.literal_size += size + 1;
    literal_size_ += size + 1;
    into.other_bits += literal_bits(size);
    return symbol::literal;
}

byte_view value_encoder::literal_text() {
    const byte_span text = literal_text_.room(literal_size_);
    std::uint8_t* to = text.data();
    for (const column& each : columns_) {
        // The column's history has one value for each symbol that is not `same`.
        const value_ref* change = column_history_ + each.start;
        const std::uint8_t* const end = to + each.literal_size;
        for (const std::uint8_t* next = symbols_.data() + each.start; to != end; ++next) {
            if (*next == symbol::literal) {
                const byte_view value = bytes_of(*change);
                to = std::copy(value.begin(), value.end(), to);
                *to++ = '\n';
            }
            change += *next != symbol::same ? 1 : 0;
        }
    }
    return text;
}

}  // namespace huffstream::model::lines
