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

// Rough prices in bits, which choose among the ways to write a value. An amount costs its width.

/// `again` has no raw bits, so it costs only its symbol.
constexpr int again_price = 2;
/// Ages in the block's history vary more than those in a column's, so their symbols cost more.
constexpr int block_recall_surcharge = 3;
/// If the column's history has the value too, the block's is used only for ages without raw bits.
constexpr std::size_t near_block_age = 16;
/// The match model about halves a literal, and its newline takes a byte.
constexpr std::uint32_t literal_bits_per_byte = 4;
constexpr std::uint32_t literal_end_bits = 8;
/// A long literal is mostly matches, so the planner counts it as this plus a bit for each byte.
constexpr std::uint32_t long_literal_bits = 48;

constexpr std::uint32_t literal_bits(std::size_t size) {
    return literal_bits_per_byte * static_cast<std::uint32_t>(size) + literal_end_bits;
}

/// For each size up to 16, the bits of two words that belong to the value.
constexpr auto head_masks = [] {
    std::array<std::array<std::uint64_t, 2>, 17> masks{};
    for (std::size_t size = 1; size <= 16; ++size) {
        masks[size] = masks[size - 1];
        masks[size][(size - 1) / 8] |= std::uint64_t{0xFF} << 8 * ((size - 1) % 8);
    }
    return masks;
}();

inline bool equal(byte_view a, byte_view b) {
    const auto& masks = head_masks[std::min<std::size_t>(b.size(), 16)];
    const auto differing = [&](std::size_t at) {
        return load<std::uint64_t>(a.data() + at) ^ load<std::uint64_t>(b.data() + at);
    };
    if (((a.size() ^ b.size()) | (differing(0) & masks[0]) | (differing(8) & masks[1])) != 0) {
        return false;
    }
    if (b.size() <= 16) {
        return true;
    }
    const std::uint64_t in_tail = differing(b.size() - 16) | differing(b.size() - 8);
    return in_tail == 0 &&
           (b.size() <= 32 || std::memcmp(a.data() + 16, b.data() + 16, b.size() - 32) == 0);
}

std::uint64_t hash_of(byte_view value) {
    const auto word = [&value](std::size_t at) { return load<std::uint64_t>(value.data() + at); };
    const auto& masks = head_masks[std::min<std::size_t>(value.size(), 16)];
    std::uint64_t hash = (word(0) & masks[0]) * hash_factor + (word(8) & masks[1]);
    for (std::size_t done = 16; done < value.size(); done += 16) {
        const std::size_t at = std::min(done, value.size() - 16);
        hash = (std::rotl(hash, 29) ^ word(at)) * hash_factor + word(at + 8);
    }
    return (hash ^ hash >> 32) * hash_factor;
}

}  // namespace

/// One way to write a value, and a rough price in bits.
struct value_encoder::choice {
    amount_range range;
    std::uint64_t amount;
    int price;

    [[nodiscard]] bool is_step() const {
        return range.first == symbol::up.first || range.first == symbol::down.first;
    }

    void consider(amount_range other, std::uint64_t other_amount, int other_price) {
        if (other_price < price && other.holds(other_amount)) {
            *this = {other, other_amount, other_price};
        }
    }
};

void value_encoder::encode(const tokenized_block& tokens, const column_map& map,
                           std::span<const column_plan> plans, std::size_t piece_count) {
    reset(tokens, map, plans);
    if (std::any_of(plans.begin(), plans.end(), [](auto plan) { return plan.key != no_key; })) {
        cells_.assign(cell_count, value_ref::empty);
        encode_pieces<true>(tokens, map, piece_count);
    } else {
        encode_pieces<false>(tokens, map, piece_count);
    }
}

void value_encoder::reset(const tokenized_block& tokens, const column_map& map,
                          std::span<const column_plan> plans) {
    const byte_view block = tokens.covered();
    block_ = block.data();
    tail_start_ = block.size() - std::min(block.size(), max_value_size + overread);
    copy_bytes(block.subspan(tail_start_), tail_.data());

    const std::size_t count = tokens.values().size();
    std::uint8_t* const symbols = symbols_.room(count).data();
    columns_.clear();
    std::uint32_t start = 0;
    for (std::size_t i = 0; i < plans.size(); ++i) {
        columns_.push_back({symbols + start, tail_.data(), 0, start, 0, 0, 0, plans[i], 0});
        start += map.sizes()[i];
    }
    bits_.clear();
    literal_size_ = 0;

    column_history_ = room_for<value_ref>(column_history_memory_, count).data();
    block_history_ =
        room_for<value_ref>(block_history_memory_, std::min(count, block_history_size)).data();
    block_changes_ = 0;
    const unsigned index_bits = std::clamp(width_of(count / 2), min_index_bits, max_index_bits);
    index_shift_ = 64 - index_bits;
    column_index_.assign(std::size_t{1} << index_bits, 0);
    block_index_.assign(std::size_t{1} << index_bits, 0);
}

inline byte_view value_encoder::bytes_of(value_ref value) const {
    const std::size_t at = position_of(value);
    return {at < tail_start_ ? block_ + at : tail_.data() + (at - tail_start_), size_of(value)};
}

template <bool Keyed>
void value_encoder::encode_pieces(const tokenized_block& tokens, const column_map& map,
                                  std::size_t piece_count) {
    column* const columns = columns_.data();
    const std::uint32_t* next_value = tokens.values().data();
    for (const std::uint16_t piece : tokens.pieces().first(piece_count)) {
        for (const std::uint16_t number : map.of_slots(tokens.templates()[piece])) {
            column& into = columns[number];
            const value_ref ref{*next_value++};
            const byte_view value = bytes_of(ref);
            const byte_view base = Keyed && into.plan.key != no_key
                                       ? keyed_base(number, piece, ref)
                                       : byte_view(into.last, into.last_size);
            into.last = value.data();
            into.last_size = static_cast<std::uint32_t>(value.size());
            const std::uint8_t written =
                equal(base, value) ? symbol::same : encode_change(into, base, ref);
            *into.next_symbol++ = written;
        }
    }
}

/// Returns the base of a column with a key, and stores `value` in the key's cell.
byte_view value_encoder::keyed_base(std::size_t number, std::size_t template_number,
                                    value_ref value) {
    const column& keyed = columns_[number];
    std::size_t cell = cell_for_template(number, template_number);
    if (keyed.plan.key != template_key) {
        const column& key = columns_[keyed.plan.key - first_column_key];
        cell = cell_for_value(number, key.last, key.last_size);
    }
    const value_ref remembered = std::exchange(cells_[cell], value);
    return size_of(remembered) != 0 ? bytes_of(remembered) : byte_view(keyed.last, keyed.last_size);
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
    const auto column_price = static_cast<int>(width_of(column_age));
    if (column_price < best.price && in_column &&
        equal(bytes_of(column_history_[column_end - 1 - column_age]), value)) {
        best.consider(symbol::column_recall, column_age, column_price);
    }

    const std::uint32_t block_end = block_changes_++;
    const std::uint32_t block_age =
        block_end -
        (std::exchange(block_index_[hash >> index_shift_], tag | (block_end + 1)) ^ tag);
    const int price = static_cast<int>(width_of(block_age)) + block_recall_surcharge;
    // A distant value is better found in the column, where its age varies less.
    const std::size_t max_age = in_column ? near_block_age : block_history_size;
    if (price < best.price && block_age < std::min<std::size_t>(block_end, max_age) &&
        equal(bytes_of(block_history_[(block_end - 1 - block_age) % block_history_size]), value)) {
        best = {symbol::block_recall, block_age, price};
    }
    block_history_[block_end % block_history_size] = ref;
}

std::uint8_t value_encoder::encode_change(column& into, byte_view base, value_ref ref) {
    const byte_view value = bytes_of(ref);
    // The index entries are often out of cache, and arrive while the digits are compared.
    const std::uint64_t hash = hash_of(value);
    __builtin_prefetch(&column_entry(into, hash));
    __builtin_prefetch(&block_index_[hash >> index_shift_]);

    const preference prefers = into.plan.prefers;
    const auto literal_price = static_cast<int>(literal_bits(value.size()));
    choice best{{symbol::literal, 0}, 0, literal_price};

    const std::int64_t step = step_between(base, value);
    const auto distance = static_cast<std::uint64_t>(std::abs(step));
    if (step != 0) {
        best.consider(step > 0 ? symbol::up : symbol::down, distance - 1,
                      static_cast<int>(width_of(distance)) + (step < 0 ? 1 : 0));
    }
    if (best.price == literal_price || prefers == preference::numbers ||
        prefers == preference::recalls_then_numbers) {
        if (const auto number = read_number(value)) {
            best = {symbol::number, *number, static_cast<int>(width_of(*number))};
        }
    }
    if (best.is_step() && step == into.last_step && raw_bits_of(best.amount) != 0) {
        best = {{symbol::again, 0}, 0, again_price};
    }
    if (best.range.first != symbol::literal && prefers != preference::cheapest) {
        best.price =
            prefers == preference::steps || prefers == preference::numbers ? 0 : literal_price;
    }
    consider_recalls(into, ref, hash, best);

    if (best.range.first == symbol::again) {
        return symbol::again;
    }
    if (best.range.first != symbol::literal) {
        if (best.is_step()) {
            into.last_step = step;
        }
        into.other_bits += raw_bits_of(best.amount);
        return write_amount(best.range, best.amount, bits_);
    }
    return encode_new_text(into, base, ref);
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
    into.other_bits += std::min(literal_bits(size), size + long_literal_bits);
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
