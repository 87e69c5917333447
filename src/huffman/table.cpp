#include "huffman/table.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>

#include "base/malformed.hpp"

namespace huffstream::huffman {
namespace {

constexpr unsigned shortest_bits = 3;
constexpr unsigned width_bits = 3;
constexpr unsigned max_width = 4;
/// The orders of the Exp-Golomb numbers that give a gap and a run.
constexpr unsigned gap_order = 2;
constexpr unsigned run_order = 0;
constexpr unsigned max_leading_zeros = 8;
/// A codeword of length L adds `kraft_total >> L` to a sum that must come to exactly this.
constexpr std::uint32_t kraft_total = 1U << max_code_length;

class table_writer {
public:
    explicit table_writer(std::uint8_t* out) noexcept : out_(out) {}

    void put(unsigned value, unsigned bits) noexcept {
        word_ |= std::uint64_t{value} << held_;
        held_ += bits;
        store(out_ + size_, word_);
        size_ += held_ / 8;
        word_ >>= held_ / 8 * 8;
        held_ %= 8;
    }

    /// Writes an Exp-Golomb number. 12 in order 2 is raised to 16, which has 4 bits below its top
    /// one. So the bits, in the order stored, are 4 - 2 zeros, a one, and those four: 00 1 0000.
    void put_number(unsigned value, unsigned order) noexcept {
        const unsigned raised = value + (1U << order);
        const auto low_bits = static_cast<unsigned>(std::bit_width(raised)) - 1;
        const unsigned zeros = low_bits - order;
        put(((raised - (1U << low_bits)) << 1 | 1U) << zeros, zeros + 1 + low_bits);
    }

    [[nodiscard]] std::size_t size() const noexcept { return size_ + (held_ + 7) / 8; }

private:
    std::uint8_t* out_;
    std::size_t size_ = 0;
    std::uint64_t word_ = 0;
    unsigned held_ = 0;
};

/// Reads zeros past the end, which `finish` then reports.
class table_reader {
public:
    explicit table_reader(byte_view in) noexcept : in_(in) {}

    unsigned take(unsigned bits) noexcept {
        const unsigned value = peek() & ((1U << bits) - 1);
        position_ += bits;
        return value;
    }

    unsigned take_number(unsigned order) {
        const auto zeros = static_cast<unsigned>(std::countr_zero(peek()));
        if (zeros > max_leading_zeros) {
            throw malformed("its code table is incomplete");
        }
        position_ += zeros + 1;
        return (1U << (zeros + order)) + take(zeros + order) - (1U << order);
    }

    std::size_t finish() {
        if (position_ > 8 * in_.size()) {
            throw malformed("its code table is incomplete");
        }
        if (take(static_cast<unsigned>(-position_ % 8)) != 0) {
            throw malformed("its code table has padding bits that are not zero");
        }
        return position_ / 8;
    }

private:
    /// At least 25 bits.
    [[nodiscard]] std::uint32_t peek() const noexcept {
        const std::size_t at = position_ / 8;
        if (at + 4 <= in_.size()) [[likely]] {
            return load<std::uint32_t>(&in_[at]) >> position_ % 8;
        }
        std::uint32_t word = 0;
        for (std::size_t i = at; i < in_.size(); ++i) {
            word |= std::uint32_t{in_[i]} << 8 * (i - at);
        }
        return word >> position_ % 8;
    }

    byte_view in_;
    std::size_t position_ = 0;
};

}  // namespace

std::size_t write_table(const code_lengths& lengths, std::span<std::uint8_t, table_capacity> out) {
    std::uint8_t shortest_less_one = 0xFF;
    std::uint8_t longest = 0;
    for (const std::uint8_t length : lengths) {
        shortest_less_one = std::min(shortest_less_one, static_cast<std::uint8_t>(length - 1));
        longest = std::max(longest, length);
    }
    const unsigned shortest = shortest_less_one + 1U;
    const auto width = static_cast<unsigned>(std::bit_width(longest - shortest));

    table_writer writer(out.data());
    writer.put(shortest - 1, shortest_bits);
    writer.put(width, width_bits);
    const coded_symbols symbols(lengths);
    unsigned earliest = 0;
    for (std::size_t i = 0; i < symbols.size;) {
        const unsigned first = symbols.values[i];
        unsigned end = first + 1;
        while (end < alphabet_size && lengths[end] != 0) {
            ++end;
        }
        writer.put_number(first - earliest, gap_order);
        writer.put_number(end - first - 1, run_order);
        for (unsigned value = first; value < end; ++value) {
            writer.put(lengths[value] - shortest, width);
        }
        i += end - first;
        earliest = end + 1;
    }
    return writer.size();
}

std::size_t read_table(byte_view in, code_lengths& lengths) {
    table_reader reader(in);
    const unsigned shortest = reader.take(shortest_bits) + 1;
    const unsigned width = reader.take(width_bits);
    if (width > max_width) {
        throw malformed("its code table has lengths wider than 4 bits");
    }
    lengths.fill(0);
    std::uint32_t taken = 0;
    for (unsigned earliest = 0; taken < kraft_total;) {
        const unsigned first = earliest + reader.take_number(gap_order);
        const unsigned end = first + reader.take_number(run_order) + 1;
        if (end > alphabet_size) {
            throw malformed("its code table runs past byte value 255");
        }
        for (unsigned value = first; value < end; ++value) {
            const unsigned length = shortest + reader.take(width);
            if (length > max_code_length) {
                throw malformed("its code table has a length above 15");
            }
            lengths[value] = static_cast<std::uint8_t>(length);
            taken += kraft_total >> length;
        }
        earliest = end + 1;
    }
    if (taken != kraft_total) {
        throw malformed("its code table has more codes than fit");
    }
    return reader.finish();
}

}  // namespace huffstream::huffman
