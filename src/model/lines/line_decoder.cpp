#include "model/lines/line_decoder.hpp"

#include <array>
#include <cstring>

#include "base/malformed.hpp"
#include "model/lines/digits.hpp"

namespace huffstream::model::lines {
namespace {

/// How far past its end a piece may be overwritten, where the block has the room.
/// A fast copy may write as far past its end as it may read.
constexpr std::size_t write_margin = parsed_payload::overread;

/// Copies in steps of 32 bytes, and so may write past `size`. The source may end at `to`, because
/// only the bytes past its end are then overwritten.
void wild_copy(const std::uint8_t* from, std::size_t size, std::uint8_t* to) {
    constexpr std::size_t half = 16;  // Compilers move this much without a call.
    static_assert(2 * half <= write_margin);
    std::memmove(to, from, half);
    std::memmove(to + half, from + half, half);
    for (std::size_t done = 2 * half; done < size; done += 2 * half) {
        std::memmove(to + done, from + done, half);
        std::memmove(to + done + half, from + done + half, half);
    }
}

/// Builds a block piece by piece. The pieces near its end are written with `Exact` set, which
/// checks every size and touches no byte past a piece's end.
class block_builder {
public:
    block_builder(parsed_payload& parsed, byte_view raw_bits, byte_span block,
                  value_ref* block_history, value_ref* cells)
        : parsed_(parsed),
          bits_(raw_bits),
          block_(block.data()),
          end_(block.data() + block.size()),
          block_history_(block_history),
          cells_(cells) {}

    /// Returns the bytes of raw bits that it used.
    template <bool Keyed>
    [[gnu::noinline]] std::size_t run() {
        const parsed_payload::parsed_template* const templates = parsed_.templates().data();
        const parsed_payload::slot* const slots = parsed_.slots().data();
        const std::uint8_t* const text = parsed_.template_text().data();
        std::uint8_t* to = block_;
        for (const std::uint16_t piece : parsed_.pieces()) {
            const parsed_payload::parsed_template& entry = templates[piece];
            const std::span used(slots + entry.first_slot, entry.slot_count);
            if (entry.largest_size + write_margin <= static_cast<std::size_t>(end_ - to))
                [[likely]] {
                to = write_piece<Keyed, false>(text, entry, used, piece, to);
            } else {
                to = write_piece<true, true>(text, entry, used, piece, to);
            }
        }
        if (to != end_) {
            throw malformed("the pieces do not fill the block");
        }
        return bits_.finish();
    }

private:
    using padded_value = std::array<std::uint8_t, max_value_size + write_margin>;

    template <bool Keyed, bool Exact>
    std::uint8_t* write_piece(const std::uint8_t* text,
                              const parsed_payload::parsed_template& entry,
                              std::span<const parsed_payload::slot> slots, std::size_t piece,
                              std::uint8_t* to) {
        for (const parsed_payload::slot& slot : slots) {
            parsed_payload::column& column = *slot.source;
            to = append<Exact>({text + slot.text_start, slot.text_size}, to);
            if (Keyed && column.key != no_key) {
                value_ref& remembered = cells_[cell_for(column, piece)];
                if (size_of(remembered) != 0) {
                    column.last = remembered;
                }
                to = write_value<Exact>(column, to);
                remembered = column.last;
            } else {
                to = write_value<Exact>(column, to);
            }
        }
        return append<Exact>({text + entry.tail_start, entry.tail_size}, to);
    }

    template <bool Exact>
    std::uint8_t* append(byte_view bytes, std::uint8_t* to) const {
        if constexpr (Exact) {
            if (bytes.size() > static_cast<std::size_t>(end_ - to)) {
                throw malformed("the pieces overrun the block");
            }
        }
        return to + copy_value<Exact>(bytes, to).size();
    }

    /// Takes `column.last` as the base, and leaves the new value there.
    template <bool Exact>
    [[gnu::always_inline]] std::uint8_t* write_value(parsed_payload::column& column,
                                                     std::uint8_t* to) {
        const std::uint8_t value_symbol = *column.next_symbol++;
        return value_symbol == symbol::same ? append<Exact>(bytes_of(column.last), to)
                                            : write_change<Exact>(column, value_symbol, to);
    }

    template <bool Exact>
    std::uint8_t* write_change(parsed_payload::column& column, std::uint8_t value_symbol,
                               std::uint8_t* to) {
        std::size_t size = 0;
        if constexpr (Exact) {
            padded_value value{};
            size = make_value<true>(column, value_symbol, value.data());
            append<true>({value.data(), size}, to);
        } else {
            size = make_value<false>(column, value_symbol, to);
        }
        const value_ref made = make_ref(static_cast<std::size_t>(to - block_), size);
        column.last = made;
        column.history[column.changes++] = made;
        block_history_[block_changes_++ % block_history_size] = made;
        return to + size;
    }

    /// Writes the value that `value_symbol` stands for, and returns its size.
    template <bool Exact>
    std::size_t make_value(parsed_payload::column& column, std::uint8_t value_symbol,
                           std::uint8_t* to) {
        if (value_symbol >= symbol::up.first && value_symbol < symbol::down.end()) {
            const bool up = value_symbol < symbol::up.end();
            const auto distance = static_cast<std::int64_t>(
                read_amount({up ? symbol::up.first : symbol::down.first, symbol::up.bits},
                            value_symbol, bits_) +
                1);
            column.last_step = up ? distance : -distance;
            return take_step<Exact>(column, to);
        }
        if (value_symbol >= symbol::column_recall.first &&
            value_symbol < symbol::block_recall.end()) {
            return copy_value<Exact>(bytes_of(recall(column, value_symbol)), to).size();
        }
        if (value_symbol >= symbol::number.first && value_symbol < symbol::number.end()) {
            return write_number(read_amount(symbol::number, value_symbol, bits_), to);
        }
        return make_rare_value<Exact>(column, value_symbol, to);
    }

    template <bool Exact>
    [[gnu::noinline]] std::size_t make_rare_value(parsed_payload::column& column,
                                                  std::uint8_t value_symbol, std::uint8_t* to) {
        if (value_symbol == symbol::literal) {
            const byte_view rest(column.next_literal, std::to_address(parsed_.literals().end()));
            const std::size_t size = find_byte(rest, 0, '\n');
            column.next_literal += size + 1;
            return copy_value<Exact>(rest.first(size), to).size();
        }
        if (value_symbol == symbol::again) {
            if (column.last_step == 0) {
                throw malformed("a column repeats a step before its first");
            }
            return take_step<Exact>(column, to);
        }
        if (value_symbol >= symbol::end) {
            throw malformed("a symbol has no meaning");
        }
        const byte_view base = copy_value<Exact>(bytes_of(column.last), to);
        read_hex(value_symbol < symbol::upper_hex ? lower_case : upper_case, base,
                 hex_digit_limit((value_symbol - symbol::lower_hex) % symbol::hex_spans), bits_,
                 to);
        return base.size();
    }

    template <bool Exact>
    std::size_t take_step(const parsed_payload::column& column, std::uint8_t* to) const {
        const byte_view base = copy_value<Exact>(bytes_of(column.last), to);
        return column.last_step > 0
                   ? step_up(base, static_cast<std::uint64_t>(column.last_step), to)
                   : step_down(base, static_cast<std::uint64_t>(-column.last_step), to);
    }

    value_ref recall(const parsed_payload::column& column, std::uint8_t value_symbol) {
        const bool own = value_symbol < symbol::column_recall.end();
        const std::uint64_t age =
            read_amount({own ? symbol::column_recall.first : symbol::block_recall.first,
                         symbol::column_recall.bits},
                        value_symbol, bits_);
        const std::size_t count = own ? column.changes : block_changes_;
        if (age >= count) {
            throw malformed("a recall reaches before the first value");
        }
        const std::size_t place = count - 1 - age;
        return *(own ? column.history + place : block_history_ + place % block_history_size);
    }

    /// Returns `value`.
    template <bool Exact>
    static byte_view copy_value(byte_view value, std::uint8_t* to) {
        if constexpr (Exact) {
            copy_bytes(value, to);
        } else {
            wild_copy(value.data(), value.size(), to);
        }
        return value;
    }

    std::size_t cell_for(const parsed_payload::column& column, std::size_t piece) {
        if (column.key == template_key) {
            return cell_for_template(column.number, piece);
        }
        const byte_view key = bytes_of(parsed_.columns()[column.key - first_column_key].last);
        if (static_cast<std::size_t>(end_ - key.data()) >= key.size() + 8) {
            return cell_for_value(column.number, key.data(), key.size());
        }
        padded_value padded{};
        copy_bytes(key, padded.data());
        return cell_for_value(column.number, padded.data(), key.size());
    }

    [[nodiscard]] byte_view bytes_of(value_ref value) const {
        return {block_ + position_of(value), size_of(value)};
    }

    parsed_payload& parsed_;
    bit_reader bits_;
    std::uint8_t* block_;
    std::uint8_t* end_;
    value_ref* block_history_;
    std::size_t block_changes_ = 0;
    value_ref* cells_;
};

}  // namespace

bool line_decoder::decode(byte_reader& in, byte_span block, const outline_test* is_wanted) {
    parsed_.read_outline(in, block.size());
    if (is_wanted != nullptr && !(*is_wanted)(parsed_)) {
        return false;
    }
    parsed_.fill_columns();
    if (parsed_.has_keys()) {
        cells_.assign(cell_count, value_ref::empty);
    }
    const auto history =
        room_for<value_ref>(block_history_, std::min(parsed_.value_count(), block_history_size));
    block_builder pieces(parsed_, in.rest(), block, history.data(), cells_.data());
    in.take(parsed_.has_keys() ? pieces.run<true>() : pieces.run<false>());
    return true;
}

}  // namespace huffstream::model::lines
