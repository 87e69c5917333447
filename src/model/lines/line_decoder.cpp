#include "model/lines/line_decoder.hpp"

#include <array>
#include <utility>

#include "base/malformed.hpp"
#include "kernels/wide.hpp"
#include "model/lines/copying.hpp"
#include "model/lines/digits.hpp"

namespace huffstream::model::lines {
namespace {

static_assert(copy_margin <= parsed_payload::overread);

/// Builds a block piece by piece. The pieces near its end are written with `copying::exact`, which
/// checks every size.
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
    [[gnu::noinline]] std::size_t run_narrow() {
        return run<Keyed, copying::narrow>();
    }

    /// The same, for the processors that have the avx2 kernel. It is a tenth quicker.
    template <bool Keyed>
    HUFFSTREAM_FOR_AVX2 [[gnu::noinline]] std::size_t run_wide() {
        return run<Keyed, copying::wide>();
    }

private:
    using padded_value = std::array<std::uint8_t, max_value_size + copy_margin>;

    /// Fewer uses would not repay folding a template.
    static constexpr std::uint32_t min_folded_uses = 4;

    template <bool Keyed, copying How>
    [[gnu::always_inline]] std::size_t run() {
        parsed_payload::parsed_template* const templates = parsed_.templates().data();
        parsed_payload::slot* const slots = parsed_.slots().data();
        std::uint8_t* to = block_;
        for (const std::uint16_t piece : parsed_.pieces()) {
            parsed_payload::parsed_template& entry = templates[piece];
            const std::span used(slots + entry.first_slot, entry.slot_count);
            if (entry.largest_size + copy_margin > static_cast<std::size_t>(end_ - to))
                [[unlikely]] {
                to = write_piece_near_end(entry, used, piece, to);
            } else if (entry.uses >= min_folded_uses) [[unlikely]] {
                to = write_and_fold(entry, used, piece, to);
            } else {
                to = write_piece<Keyed, How>(entry, used, piece, to);
            }
        }
        if (to != end_) {
            throw malformed("the pieces do not fill the block");
        }
        return bits_.finish();
    }

    template <bool Keyed, copying How>
    [[gnu::always_inline]] std::uint8_t* write_piece(const parsed_payload::parsed_template& entry,
                                                     std::span<const parsed_payload::slot> slots,
                                                     std::size_t piece, std::uint8_t* to) {
        const std::uint8_t* const text = entry.text;
        for (const parsed_payload::slot& slot : slots) {
            parsed_payload::column& column = *slot.source;
            const std::uint8_t value_symbol = *column.next_symbol++;
            to = append_text<How>({text + slot.text_start, slot.text_size}, to);
            to = fill_slot<Keyed, How>(column, value_symbol, piece, to);
        }
        return append_text<How>({text + entry.tail_start, entry.tail_size}, to);
    }

    [[gnu::noinline]] std::uint8_t* write_piece_near_end(
        const parsed_payload::parsed_template& entry, std::span<const parsed_payload::slot> slots,
        std::size_t piece, std::uint8_t* to) {
        // A piece of many slots could be far longer than it is, so each slot is judged alone.
        for (; !slots.empty(); slots = slots.subspan(1)) {
            const parsed_payload::slot& slot = slots.front();
            if (slot.text_size + max_value_size + copy_margin >
                static_cast<std::size_t>(end_ - to)) {
                break;
            }
            to = append_text<copying::narrow>({entry.text + slot.text_start, slot.text_size}, to);
            to = fill_slot<true, copying::narrow>(*slot.source, *slot.source->next_symbol++, piece,
                                                  to);
        }
        return write_piece<true, copying::exact>(entry, slots, piece, to);
    }

    /// Writes a template's first piece, and makes that its text from now on. So the values of
    /// constant columns become part of the text, and their slots go.
    [[gnu::noinline]] std::uint8_t* write_and_fold(parsed_payload::parsed_template& entry,
                                                   std::span<parsed_payload::slot> slots,
                                                   std::size_t piece, std::uint8_t* to) {
        const std::uint8_t* const text = std::exchange(entry.text, to);
        const auto written = [&] { return static_cast<std::uint32_t>(to - entry.text); };
        std::uint32_t start = 0;
        entry.slot_count = 0;
        for (const parsed_payload::slot slot : slots) {
            to = append_text<copying::narrow>({text + slot.text_start, slot.text_size}, to);
            const std::uint32_t size = written() - start;
            to = fill_slot<true, copying::narrow>(*slot.source, *slot.source->next_symbol++, piece,
                                                  to);
            if (!slot.source->is_constant) {
                slots[entry.slot_count++] = {slot.source, start, size};
                start = written();
            }
        }
        to = append_text<copying::narrow>({text + entry.tail_start, entry.tail_size}, to);
        entry.tail_start = start;
        entry.tail_size = written() - start;
        entry.uses = 0;  // So it is folded only once.
        return to;
    }

    template <bool Keyed, copying How>
    [[gnu::always_inline]] std::uint8_t* fill_slot(parsed_payload::column& column,
                                                   std::uint8_t value_symbol, std::size_t piece,
                                                   std::uint8_t* to) {
        if (!Keyed || column.key == no_key) {
            return write_value<How>(column, value_symbol, to);
        }
        value_ref& remembered = cells_[cell_for(column, piece)];
        if (size_of(remembered) != 0) {
            column.last = remembered;
        }
        to = write_value<How>(column, value_symbol, to);
        remembered = column.last;
        return to;
    }

    template <copying How>
    void check_room(std::size_t size, const std::uint8_t* to) const {
        if (How == copying::exact && size > static_cast<std::size_t>(end_ - to)) {
            throw malformed("the pieces overrun the block");
        }
    }

    template <copying How>
    [[gnu::always_inline]] std::uint8_t* append_text(byte_view text, std::uint8_t* to) const {
        check_room<How>(text.size(), to);
        copy_text<How>(text, to);
        return to + text.size();
    }

    template <copying How>
    [[gnu::always_inline]] std::uint8_t* append_value(byte_view value, std::uint8_t* to) const {
        check_room<How>(value.size(), to);
        return to + copy_value<How>(value, to).size();
    }

    /// Takes `column.last` as the base, and leaves the new value there.
    template <copying How>
    [[gnu::always_inline]] std::uint8_t* write_value(parsed_payload::column& column,
                                                     std::uint8_t value_symbol, std::uint8_t* to) {
        return value_symbol == symbol::same ? append_value<How>(bytes_of(column.last), to)
                                            : write_change<How>(column, value_symbol, to);
    }

    template <copying How>
    [[gnu::always_inline]] std::uint8_t* write_change(parsed_payload::column& column,
                                                      std::uint8_t value_symbol, std::uint8_t* to) {
        std::size_t size = 0;
        if constexpr (How == copying::exact) {
            padded_value value{};
            size = make_value<How>(column, value_symbol, value.data());
            append_value<How>({value.data(), size}, to);
        } else {
            size = make_value<How>(column, value_symbol, to);
        }
        const value_ref made = make_ref(static_cast<std::size_t>(to - block_), size);
        column.last = made;
        column.history[column.changes++] = made;
        block_history_[block_changes_++ % block_history_size] = made;
        return to + size;
    }

    /// Writes the value that `value_symbol` stands for, and returns its size.
    template <copying How>
    [[gnu::always_inline]] std::size_t make_value(parsed_payload::column& column,
                                                  std::uint8_t value_symbol, std::uint8_t* to) {
        if (value_symbol >= symbol::up.first && value_symbol < symbol::down.end()) {
            const bool up = value_symbol < symbol::up.end();
            const auto distance = static_cast<std::int64_t>(
                read_amount({up ? symbol::up.first : symbol::down.first, symbol::up.bits},
                            value_symbol, bits_) +
                1);
            column.last_step = up ? distance : -distance;
            return repeat_step<How>(column, to);
        }
        if (value_symbol >= symbol::column_recall.first &&
            value_symbol < symbol::block_recall.end()) {
            return copy_value<How>(bytes_of(recall(column, value_symbol)), to).size();
        }
        if (value_symbol >= symbol::number.first && value_symbol < symbol::number.end()) {
            return write_number(read_amount(symbol::number, value_symbol, bits_), to);
        }
        constexpr copying rare = How == copying::wide ? copying::narrow : How;
        return make_rare_value<rare>(column, value_symbol, to);
    }

    template <copying How>
    [[gnu::noinline]] std::size_t make_rare_value(parsed_payload::column& column,
                                                  std::uint8_t value_symbol, std::uint8_t* to) {
        if (value_symbol == symbol::literal) {
            const std::uint32_t* const start = parsed_.literal_starts() + column.next_literal++;
            return copy_value<How>({parsed_.literals().data() + start[0], start[1] - start[0] - 1},
                                   to)
                .size();
        }
        if (value_symbol == symbol::again) {
            if (column.last_step == 0) {
                throw malformed("a column repeats a step before its first");
            }
            return repeat_step<How>(column, to);
        }
        if (value_symbol >= symbol::end) {
            throw malformed("a symbol has no meaning");
        }
        const byte_view base = copy_value<How>(bytes_of(column.last), to);
        read_hex(value_symbol < symbol::upper_hex ? lower_case : upper_case, base,
                 hex_digit_limit((value_symbol - symbol::lower_hex) % symbol::hex_spans), bits_,
                 to);
        return base.size();
    }

    template <copying How>
    [[gnu::always_inline]] std::size_t repeat_step(const parsed_payload::column& column,
                                                   std::uint8_t* to) const {
        return take_step(copy_value<How>(bytes_of(column.last), to), column.last_step, to);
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
    if (kernels::has_avx2(kernel_)) {
        in.take(parsed_.has_keys() ? pieces.run_wide<true>() : pieces.run_wide<false>());
    } else {
        in.take(parsed_.has_keys() ? pieces.run_narrow<true>() : pieces.run_narrow<false>());
    }
    return true;
}

}  // namespace huffstream::model::lines
