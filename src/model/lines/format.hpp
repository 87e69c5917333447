// What the line model's encoder and decoder must agree on: format-spec/lines.md.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

#include "base/buffer.hpp"
#include "base/bytes.hpp"
#include "model/raw_bits.hpp"

namespace huffstream::model::lines {

// The format's limits, which bound a decoder's memory. A block that exceeds one may be split into
// several frames: see frame/block_splitter.hpp.
inline constexpr std::size_t max_pieces = std::size_t{1} << 21;
inline constexpr std::size_t max_values = std::size_t{1} << 21;
inline constexpr std::size_t max_templates = std::size_t{1} << 16;
inline constexpr std::size_t max_slots = std::size_t{1} << 18;
inline constexpr std::size_t max_columns = std::size_t{1} << 14;
inline constexpr std::size_t max_template_text = std::size_t{1} << 22;
inline constexpr std::size_t max_literal_text = std::size_t{1} << 23;
inline constexpr std::size_t max_value_size = 255;

// Every digit is part of a value, which leaves digits free to mark up the template text.
inline constexpr std::uint8_t slot_mark = '0';
inline constexpr std::uint8_t cut_mark = '1';

/// A cluster from this number up holds its symbols as matches, and any other as a sequence.
inline constexpr std::size_t first_matched_cluster = 128;

/// Where a value lies in its block, as `position << 8 | size`.
enum class value_ref : std::uint32_t { empty };

constexpr value_ref make_ref(std::size_t position, std::size_t size) {
    return static_cast<value_ref>(position << 8 | size);
}
constexpr std::size_t position_of(value_ref value) {
    return static_cast<std::uint32_t>(value) >> 8;
}
constexpr std::size_t size_of(value_ref value) {
    return static_cast<std::uint8_t>(value);
}

/// A run of symbols that stand for the amounts below 2^`bits`. Those below 16 have a symbol each.
/// Larger ones have a symbol for each width, and their bits below the top one are raw: 41 = 101001
/// in binary has the 5 raw bits 01001, and the symbol `first` + 12 + 5.
struct amount_range {
    unsigned first;
    unsigned bits;

    [[nodiscard]] constexpr unsigned end() const { return first + 12 + bits; }
    [[nodiscard]] constexpr bool holds(std::uint64_t amount) const {
        return amount >> 1 >> (bits - 1) == 0;
    }
};

/// The number of bits in `amount`; 1 for 0, which spares a branch.
constexpr unsigned width_of(std::uint64_t amount) {
    return static_cast<unsigned>(std::bit_width(amount | 1));
}

/// Returns 0 below 16, and otherwise the width less one. Negating the comparison makes it a mask.
constexpr unsigned raw_bits_of(std::uint64_t amount) {
    return (width_of(amount) - 1) & (0U - static_cast<unsigned>(amount >= 16));
}

/// The symbol for an `amount` that `range` holds.
constexpr std::uint8_t symbol_for(amount_range range, std::uint64_t amount) {
    const unsigned raw = raw_bits_of(amount);
    // Without raw bits this adds the amount. With them `amount >> raw` is 1, so it adds 12 + raw.
    return static_cast<std::uint8_t>(range.first + raw + (amount >> raw) + 11 * std::min(raw, 1U));
}

/// Writes the lowest `raw` bits of `amount`.
inline void write_field(std::uint64_t amount, unsigned raw, bit_writer& bits) {
    if (raw > max_field_bits) [[unlikely]] {
        bits.write(low_bits(amount, 32), 32);
        bits.write(low_bits(amount >> 32, raw - 32), raw - 32);
    } else {
        bits.write(low_bits(amount, raw), raw);
    }
}

/// Writes the raw bits of an `amount` that `range` holds, and returns its symbol.
inline std::uint8_t write_amount(amount_range range, std::uint64_t amount, bit_writer& bits) {
    write_field(amount, raw_bits_of(amount), bits);
    return symbol_for(range, amount);
}

/// What each symbol of a range means, by its place in it. A table spares a branch.
struct amount_meaning {
    std::uint64_t least;
    std::uint64_t raw_mask;
    unsigned raw;
};

inline constexpr auto amount_meanings = [] {
    std::array<amount_meaning, amount_range{0, 64}.end()> meanings{};
    for (unsigned place = 0; place < meanings.size(); ++place) {
        const unsigned raw = place < 16 ? 0 : place - 12;
        meanings[place] = {place < 16 ? place : std::uint64_t{1} << raw, low_bits(UINT64_MAX, raw),
                           raw};
    }
    return meanings;
}();

/// The amount for a `symbol` of `range`.
inline std::uint64_t read_amount(amount_range range, unsigned symbol, bit_reader& bits) {
    const amount_meaning& meaning = amount_meanings[symbol - range.first];
    if (range.bits > max_field_bits && meaning.raw > max_field_bits) {
        const std::uint64_t low = bits.read(32);
        return meaning.least | low | bits.read(meaning.raw - 32) << 32;
    }
    const std::uint64_t field = bits.peek() & meaning.raw_mask;
    bits.skip(meaning.raw);
    return meaning.least | field;
}

/// The symbols of a column.
namespace symbol {
inline constexpr std::uint8_t same = 0;
inline constexpr std::uint8_t literal = 1;
inline constexpr std::uint8_t again = 2;
inline constexpr amount_range up{3, 40};
inline constexpr amount_range down{up.end(), 32};
inline constexpr amount_range column_recall{down.end(), 18};
inline constexpr amount_range block_recall{column_recall.end(), 16};
inline constexpr amount_range number{block_recall.end(), 64};
/// Each case has this many symbols: for all digits, and for the last 2, 4, ... 14.
inline constexpr unsigned hex_spans = 8;
inline constexpr unsigned lower_hex = number.end();
inline constexpr unsigned upper_hex = lower_hex + hex_spans;
inline constexpr unsigned end = upper_hex + hex_spans;
}  // namespace symbol

inline constexpr std::size_t block_history_size = std::size_t{1} << symbol::block_recall.bits;

/// What a column's base depends on. Keys from `first_column_key` up name a column.
inline constexpr std::uint16_t no_key = 0;
inline constexpr std::uint16_t template_key = 1;
inline constexpr std::uint16_t first_column_key = 2;

/// The cells of the table in which columns with a key remember values.
inline constexpr std::size_t cell_count = std::size_t{1} << 16;
inline constexpr std::uint64_t hash_factor = 0x9E3779B97F4A7C15;

constexpr std::uint64_t cell_seed(std::size_t column) {
    return (column + 1) * hash_factor;
}
constexpr std::uint64_t mix_into_cell(std::uint64_t hash, std::uint64_t word) {
    return (hash ^ word) * hash_factor;
}
constexpr std::size_t cell_of(std::uint64_t hash) {
    return hash >> 48;
}

/// The cell for a key that is a value. Up to 7 bytes past its end are read, and ignored.
inline std::size_t cell_for_value(std::size_t column, const std::uint8_t* key, std::size_t size) {
    std::uint64_t hash = cell_seed(column);
    for (; size >= 8; size -= 8, key += 8) {
        hash = mix_into_cell(hash, load<std::uint64_t>(key));
    }
    if (size != 0) {
        hash = mix_into_cell(hash,
                             low_bits(load<std::uint64_t>(key), 8 * static_cast<unsigned>(size)));
    }
    return cell_of(hash);
}

constexpr std::size_t cell_for_template(std::size_t column, std::size_t number) {
    return cell_of(mix_into_cell(cell_seed(column), number));
}

/// The position of the first `byte` in `text` from `start` on, or the text's size.
inline std::size_t find_byte(byte_view text, std::size_t start, std::uint8_t byte) {
    const auto* found = static_cast<const std::uint8_t*>(
        std::memchr(text.data() + start, byte, text.size() - start));
    return found == nullptr ? text.size() : static_cast<std::size_t>(found - text.data());
}

/// `count` numbers in `memory`, not cleared.
template <class Number>
std::span<Number> room_for(buffer& memory, std::size_t count) {
    return {reinterpret_cast<Number*>(memory.room(count * sizeof(Number)).data()), count};
}

}  // namespace huffstream::model::lines
