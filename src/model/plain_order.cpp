#include "model/plain_order.hpp"

#include <algorithm>

#include "base/malformed.hpp"

namespace huffstream::model {
namespace {

// This many codewords fit in 64 bits, after up to 7 bits of the byte before.
constexpr std::size_t codewords_per_word = (64 - 7) / huffman::max_code_length;

// Entries are filled this many at a time. The next symbol's entries overwrite the excess.
constexpr std::size_t fill_step = 8;

/// The bits from `position` on, the first at the top, with zeros past the end.
std::uint64_t bits_at(byte_view in, std::size_t position) {
    const std::size_t index = position / 8;
    std::uint64_t word = 0;
    if (index + 8 <= in.size()) [[likely]] {
        word = load<std::uint64_t>(in.data() + index);
    } else {
        for (std::size_t i = in.size(); i > index; --i) {
            word = word << 8 | in[i - 1];
        }
    }
    return __builtin_bswap64(word) << position % 8;
}

/// Stores whole words, so up to 8 bytes more than the codewords take.
void write_codewords(byte_view symbols, const huffman::code_lengths& lengths, std::uint8_t* out) {
    const auto codewords = huffman::canonical_code(lengths).codewords();
    std::uint64_t pending = 0;
    unsigned count = 0;
    const auto add = [&](std::uint8_t symbol) {
        pending = pending << codewords[symbol].length | codewords[symbol].bits;
        count += codewords[symbol].length;
    };
    const auto flush = [&] {
        store(out, __builtin_bswap64(pending << 1 << (63 - count)));
        out += count / 8;
        count %= 8;
    };
    for (; symbols.size() >= codewords_per_word; symbols = symbols.subspan(codewords_per_word)) {
        std::for_each_n(symbols.begin(), codewords_per_word, add);
        flush();
    }
    for (const std::uint8_t symbol : symbols) {
        add(symbol);
        flush();
    }
}

}  // namespace

std::optional<std::size_t> write_plain_order(byte_view symbols,
                                             const huffman::symbol_counts& counts,
                                             const kernels::kernel& kernel, std::size_t limit,
                                             std::uint8_t* out) {
    const huffman::code_lengths lengths = huffman::optimal_lengths(counts, kernel);
    const std::size_t table_size = huffman::write_table(
        lengths, std::span<std::uint8_t, huffman::table_capacity>(out, huffman::table_capacity));
    const std::size_t size = table_size + (huffman::coded_bits(counts, lengths) + 7) / 8;
    if (size > limit) {
        return std::nullopt;
    }
    write_codewords(symbols, lengths, out + table_size);
    return size;
}

unsigned plain_order_decoder::build_entries() {
    unsigned longest = 0;
    for (const huffman::group& group : code_.groups()) {
        longest = std::max(longest, unsigned{group.depth} + group.width);
    }
    entries_.resize(std::max(entries_.size(), (std::size_t{1} << longest) + fill_step));
    std::uint16_t* next = entries_.data();
    for (const huffman::group& group : code_.groups()) {
        const unsigned length = unsigned{group.depth} + group.width;
        const std::size_t copies = std::size_t{1} << (longest - length);
        for (const std::uint8_t symbol :
             code_.symbols().subspan(group.first_rank, std::size_t{1} << group.width)) {
            const auto entry = static_cast<std::uint16_t>(unsigned{symbol} << 8 | length);
            for (std::size_t i = 0; i < copies; i += fill_step) {
                std::fill_n(next + i, fill_step, entry);
            }
            next += copies;
        }
    }
    return longest;
}

std::size_t plain_order_decoder::read(byte_view in, byte_span symbols, std::string_view name) {
    huffman::code_lengths lengths;
    const std::size_t table_size = huffman::read_table(in, lengths);
    code_.assign(lengths);
    const unsigned shift = 64 - build_entries();
    const std::uint16_t* const entries = entries_.data();

    std::size_t position = 8 * table_size;
    const auto decode = [&](std::size_t first, std::size_t count) {
        std::uint64_t bits = bits_at(in, position);
        for (std::size_t i = first; i < first + count; ++i) {
            const unsigned entry = entries[bits >> shift];
            symbols[i] = static_cast<std::uint8_t>(entry >> 8);
            bits <<= entry % 64;
            position += entry % 256;
        }
    };
    std::size_t done = 0;
    for (; done + codewords_per_word <= symbols.size(); done += codewords_per_word) {
        decode(done, codewords_per_word);
    }
    decode(done, symbols.size() - done);

    const std::size_t used = (position + 7) / 8;
    if (used > in.size()) {
        throw malformed("the payload ends early");
    }
    if (position % 8 != 0 && (in[used - 1] & 0xFFU >> position % 8) != 0) {
        throw malformed("padding bits are not zero");
    }
    if (on_sequence_ != nullptr) {
        (*on_sequence_)(name, lengths, symbols);
    }
    return used;
}

}  // namespace huffstream::model
