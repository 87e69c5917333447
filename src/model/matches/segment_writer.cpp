#include "model/matches/segment_writer.hpp"

#include <algorithm>
#include <cstring>

#include "model/byte_reader.hpp"
#include "model/matches/segment.hpp"
#include "model/raw_bits.hpp"

namespace huffstream::model {
namespace {

// Most literal runs are short, and a copy of fixed size takes no call and no branch.
constexpr std::size_t short_run = 32;

// Literals alone are tried only where the copies did not shrink the bytes by this factor.
constexpr std::size_t clear_gain_ratio = 4;

/// `to` has room for `short_run` bytes beyond the literals.
void gather_literals(byte_view bytes, std::span<const copy> copies, std::uint8_t* to) {
    std::size_t position = 0;
    for (const copy& next : copies) {
        const std::size_t run = next.literals;
        if (run <= short_run && position + short_run <= bytes.size()) [[likely]] {
            std::memcpy(to, bytes.data() + position, short_run);
        } else {
            std::memcpy(to, bytes.data() + position, run);
        }
        to += run;
        position += run + next.length;
    }
    std::memcpy(to, bytes.data() + position, bytes.size() - position);
}

/// Writes all runs, then all lengths, then all offsets to `symbols`. Returns the size of `raw`.
std::size_t split_numbers(std::span<const copy> copies, const copy_binnings& binnings,
                          std::uint8_t* symbols, std::uint8_t* raw) {
    bit_cursor bits(raw);
    recent_offsets recent;
    const std::size_t count = copies.size();
    for (std::size_t i = 0; i < count; ++i) {
        const copy next = copies[i];
        const std::uint32_t number = recent.number_of(next.offset);
        recent.use(number, next.offset);
        const auto run = binnings.literals.split(next.literals);
        const auto length = binnings.length.split(next.length - min_match_length);
        const auto offset = binnings.offset.split(number);
        symbols[i] = run.symbol;
        symbols[count + i] = length.symbol;
        symbols[2 * count + i] = offset.symbol;
        bits.write(run.raw | (length.raw | offset.raw << length.raw_count) << run.raw_count,
                   run.raw_count + length.raw_count + offset.raw_count);
    }
    return bits.bytes_used();
}

}  // namespace

void segment_writer::write(byte_view bytes, const copy_list& copies,
                           std::vector<std::uint8_t>& out) {
    if (copies.all().empty()) {
        write_literals(bytes, out);
        return;
    }
    const std::size_t start = out.size();
    write_copies(bytes, copies, out);
    const std::size_t size = out.size() - start;
    if (size * clear_gain_ratio < bytes.size()) {
        return;
    }
    alternative_.clear();
    write_literals(bytes, alternative_);
    if (alternative_.size() <= size) {
        out.resize(start);
        out.insert(out.end(), alternative_.begin(), alternative_.end());
    }
}

void segment_writer::write_copies(byte_view bytes, const copy_list& copies,
                                  std::vector<std::uint8_t>& out) {
    const std::size_t count = copies.all().size();
    const std::size_t literal_count = bytes.size() - copies.matched();
    const std::size_t raw_capacity = count * (max_field_bits / 8) + 8;
    const std::size_t needed = 3 * count + raw_capacity + literal_count + short_run;
    if (scratch_.size() < needed) {
        scratch_.resize(needed);
    }
    std::uint8_t* const symbols = scratch_.data();
    std::uint8_t* const raw = symbols + 3 * count;
    std::uint8_t* const literals = raw + raw_capacity;

    const std::size_t precision = precision_for(count);
    const std::size_t raw_size =
        split_numbers(copies.all(), binnings_by_precision[precision], symbols, raw);
    gather_literals(bytes, copies.all(), literals);

    write_varint(count << precision_bits | precision, out);
    write_varint(literal_count, out);
    sequences_.write({literals, literal_count}, out);
    for (std::size_t sequence = 0; sequence < 3; ++sequence) {
        sequences_.write({symbols + sequence * count, count}, out);
    }
    out.insert(out.end(), raw, raw + raw_size);
}

void segment_writer::write_literals(byte_view bytes, std::vector<std::uint8_t>& out) {
    while (!bytes.empty()) {
        const std::size_t size = std::min(bytes.size(), max_segment_literals);
        write_varint(0, out);
        write_varint(size, out);
        sequences_.write(bytes.first(size), out);
        bytes = bytes.subspan(size);
    }
}

}  // namespace huffstream::model
