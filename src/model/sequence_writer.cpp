#include <algorithm>
#include <bit>
#include <functional>

#include "model/entropy.hpp"
#include "model/raw_bits.hpp"
#include "model/sequence_forms.hpp"
#include "model/sequences.hpp"

namespace huffstream::model {
namespace {

// Beyond this size tree order's padding matters less than its speed.
constexpr std::size_t max_plain_order_size = 512;

// A long sequence may be cut at multiples of this size, which is enough to repay a new table.
constexpr std::size_t cut_step = 16 * 1024;

// A sparse section is tried where one symbol has this share, because a Huffman code would spend a
// whole bit on a symbol that is worth less.
constexpr std::size_t min_usual_percent = 60;
// A shorter section could not repay the sparse form's count and two more heads.
constexpr std::size_t min_sparse_size = 24;

// A head and the shortest Huffman table take this many bytes.
constexpr std::size_t least_code_overhead = 3;

// These estimate, in bits, the heads and padding of a section, and each entry of its table.
constexpr std::size_t section_overhead_bits = 160;
constexpr std::size_t table_entry_bits = 4;

/// Roughly what one more section costs: its heads, table and padding.
std::uint64_t section_cost(const symbol_counts& counts) {
    const auto unused = static_cast<std::size_t>(std::count(counts.begin(), counts.end(), 0U));
    return (section_overhead_bits + table_entry_bits * (counts.size() - unused)) * bit_cost;
}

void write_packed(byte_view symbols, unsigned width, std::vector<std::uint8_t>& out) {
    write_varint(head_of(form::packed, 8 - width), out);
    if (width == 8) {
        out.insert(out.end(), symbols.begin(), symbols.end());
        return;
    }
    const std::size_t start = out.size();
    out.resize(start + symbols.size() + 8);
    bit_cursor bits(out.data() + start);
    for (const std::uint8_t symbol : symbols) {
        bits.write(symbol, width);
    }
    out.resize(start + bits.bytes_used());
}

/// Bit i says whether `symbols[i]` differs from `usual`, for up to 64 symbols. Adding 0x7F to a
/// byte's low seven bits carries into its top bit unless they are 0. With `usual` 3:
///
///   symbols       03 09 03 03 83 03 03 03
///   difference    00 0A 00 00 80 00 00 00
///   tops & ones   00 01 00 00 01 00 00 00   which the product gathers into 0x12
std::uint64_t exception_mask(byte_view symbols, std::uint8_t usual) {
    constexpr std::uint64_t ones = 0x0101010101010101;
    std::uint64_t mask = 0;
    std::size_t i = 0;
    for (; i + 8 <= symbols.size(); i += 8) {
        const std::uint64_t difference = load<std::uint64_t>(&symbols[i]) ^ ones * usual;
        const std::uint64_t tops = (((difference & ones * 0x7F) + ones * 0x7F) | difference) >> 7;
        // The product gathers each byte's lowest bit in the top byte.
        mask |= (tops & ones) * 0x0102040810204080 >> 56 << i;
    }
    for (; i < symbols.size(); ++i) {
        mask |= std::uint64_t{symbols[i] != usual} << i;
    }
    return mask;
}

}  // namespace

struct sequence_writer::symbol_stats {
    symbol_stats(byte_view symbols, const symbol_counts& counts) {
        // The maximum of `count << 8 | symbol` gives both at once. It is signed because that
        // vectorises on every machine, and counts are below 2^23.
        std::int32_t most = 0;
        std::int32_t all_bits = 0;
        for (std::int32_t symbol = 0; symbol < 256; ++symbol) {
            const auto count = static_cast<std::int32_t>(counts[static_cast<std::size_t>(symbol)]);
            most = std::max(most, count << 8 | symbol);
            all_bits |= count != 0 ? symbol : 0;
        }
        usual = static_cast<std::uint8_t>(most);
        exceptions = symbols.size() - static_cast<std::size_t>(most >> 8);
        width = static_cast<unsigned>(std::bit_width(static_cast<unsigned>(all_bits)));
    }

    std::uint8_t usual;      // the most frequent symbol
    std::size_t exceptions;  // the count of all others
    unsigned width;          // of the largest symbol, in bits
};

// Each step joins the section before it, unless a code of its own would save more than it costs.
void sequence_writer::write(byte_view symbols, std::vector<std::uint8_t>& out) {
    if (symbols.size() < 2 * cut_step) {
        write_section(symbols, 0, out);
        return;
    }
    symbol_counts section;
    kernel_->count(symbols.data(), cut_step, section.data());
    std::uint64_t cost = entropy_cost(section);
    for (std::size_t size = cut_step; size < symbols.size();) {
        const std::size_t step = std::min(cut_step, symbols.size() - size);
        symbol_counts next;
        kernel_->count(symbols.data() + size, step, next.data());
        symbol_counts joined;
        std::transform(section.begin(), section.end(), next.begin(), joined.begin(), std::plus());
        const std::uint64_t next_cost = entropy_cost(next);
        const std::uint64_t joined_cost = entropy_cost(joined);
        if (size < max_section_size && joined_cost <= cost + next_cost + section_cost(next)) {
            section = joined;
            cost = joined_cost;
            size += step;
        } else {
            write_varint(head_of(form::cut, size), out);
            write_counted(symbols.first(size), section, 0, out);
            symbols = symbols.subspan(size);
            section = next;
            cost = next_cost;
            size = step;
        }
    }
    write_counted(symbols, section, 0, out);
}

void sequence_writer::write_section(byte_view symbols, unsigned depth,
                                    std::vector<std::uint8_t>& out) {
    if (!symbols.empty()) {
        symbol_counts counts;
        kernel_->count(symbols.data(), symbols.size(), counts.data());
        write_counted(symbols, counts, depth, out);
    }
}

void sequence_writer::write_counted(byte_view symbols, const symbol_counts& counts, unsigned depth,
                                    std::vector<std::uint8_t>& out) {
    const symbol_stats seen(symbols, counts);
    if (seen.exceptions == 0) {
        write_varint(head_of(form::run, seen.usual), out);
        return;
    }
    const std::size_t start = out.size();
    const std::size_t packed_size = 1 + (symbols.size() * seen.width + 7) / 8;
    std::size_t best = packed_size;
    if (depth < max_sparse_depth && symbols.size() >= min_sparse_size &&
        100 * seen.exceptions <= (100 - min_usual_percent) * symbols.size()) {
        write_sparse(symbols, seen, depth, out);
        best = std::min(best, out.size() - start);
    }
    const byte_view coded = best > least_code_overhead + symbols.size() / 8
                                ? code_within(symbols, counts, best - 1)
                                : byte_view();
    if (!coded.empty()) {
        out.resize(start);
        out.insert(out.end(), coded.begin(), coded.end());
    } else if (best == packed_size) {
        out.resize(start);
        write_packed(symbols, seen.width, out);
    }
}

/// A Huffman-coded section of at most `limit` bytes, head included; or no bytes.
byte_view sequence_writer::code_within(byte_view symbols, const symbol_counts& counts,
                                       std::size_t limit) {
    const byte_span section = coded_.room(limit + plain_order_margin);
    const byte_span body = section.subspan(1, limit - 1);
    std::optional<std::size_t> size;
    if (symbols.size() <= max_plain_order_size) {
        section[0] = head_of(form::plain_order);
        size = write_plain_order(symbols, counts, *kernel_, body.size(), body.data());
    } else if (tree_order_.plan(counts) <= body.size()) {
        section[0] = head_of(form::tree_order);
        size = tree_order_.write(symbols, body);
    }
    return size ? section.first(1 + *size) : byte_view();
}

void sequence_writer::write_sparse(byte_view symbols, const symbol_stats& seen, unsigned depth,
                                   std::vector<std::uint8_t>& out) {
    const std::size_t count = seen.exceptions;
    // A gap has fewer raw bits than symbols.
    const byte_span room = exceptions_[depth].room(2 * count + symbols.size() / 8 + 16);
    const byte_span gaps = room.first(count);
    const byte_span exceptions = room.subspan(count, count);
    const byte_span raw = room.subspan(2 * count);

    bit_cursor bits(raw.data());
    std::size_t found = 0;
    std::size_t gap_start = 0;
    for (std::size_t base = 0; base < symbols.size(); base += 64) {
        const byte_view some =
            symbols.subspan(base, std::min<std::size_t>(64, symbols.size() - base));
        for (std::uint64_t mask = exception_mask(some, seen.usual); mask != 0; mask &= mask - 1) {
            const std::size_t position = base + static_cast<std::size_t>(std::countr_zero(mask));
            const auto gap = gap_binning.split(static_cast<std::uint32_t>(position - gap_start));
            gaps[found] = gap.symbol;
            bits.write(gap.raw, gap.raw_count);
            exceptions[found++] = symbols[position];
            gap_start = position + 1;
        }
    }

    write_varint(head_of(form::sparse, seen.usual), out);
    write_varint(count, out);
    write_section(gaps, depth + 1, out);
    write_section(exceptions, depth + 1, out);
    out.insert(out.end(), raw.data(), raw.data() + bits.bytes_used());
}

}  // namespace huffstream::model
