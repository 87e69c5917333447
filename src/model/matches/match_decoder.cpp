#include "model/matches/match_decoder.hpp"

#include <cstring>

#include "base/malformed.hpp"
#include "model/matches/copy.hpp"
#include "model/matches/segment.hpp"
#include "model/raw_bits.hpp"

namespace huffstream::model {
namespace {

// Fast copies move 16 bytes at a time, which is one vector on every processor. They touch up to
// `overrun` bytes beyond what they were asked for.
constexpr std::size_t copy_width = 16;
constexpr std::size_t overrun = 4 * copy_width;

struct segment_symbols {
    byte_span literals;  // followed by `overrun` readable bytes
    byte_span runs;
    byte_span lengths;
    byte_span offsets;
};

/// Copies in steps of `Unroll` vectors, one step at least, so that most copies take no branch.
/// `from` must not lie less than `copy_width` before `to`.
template <std::size_t Unroll>
void wild_copy(std::uint8_t* to, const std::uint8_t* from, std::size_t size) {
    std::size_t done = 0;
    do {
#pragma GCC unroll 4
        for (std::size_t i = 0; i < Unroll; ++i) {
            std::memcpy(to + done + i * copy_width, from + done + i * copy_width, copy_width);
        }
        done += Unroll * copy_width;
    } while (done < size);
}

/// Writes exactly `length` bytes. A match that overlaps itself repeats with the period `offset`,
/// so each pass can copy twice as much as the one before.
void copy_match_exactly(std::uint8_t* to, std::size_t offset, std::size_t length) {
    const std::uint8_t* const from = to - offset;
    for (; length > offset; offset *= 2) {
        std::memcpy(to, from, offset);
        to += offset;
        length -= offset;
    }
    std::memcpy(to, from, length);
}

/// Copies a match whose offset is below `copy_width`, so that a vector would overlap its source.
void copy_near_match(std::uint8_t* to, std::size_t offset, std::size_t length) {
    if (length > overrun) {
        copy_match_exactly(to, offset, length);
        return;
    }
    const std::uint8_t* const from = to - offset;
    for (std::size_t i = 0; i < length; ++i) {
        to[i] = from[i];
    }
}

/// Runs a segment's copies from `bytes[done]` on, and returns where its last literal ends.
std::size_t expand(const segment_symbols& symbols, const copy_binnings& binnings, byte_reader& in,
                   byte_span bytes, std::size_t done) {
    bit_reader raw(in.rest());
    recent_offsets recent;
    const std::uint8_t* literal = symbols.literals.data();
    const std::uint8_t* const literals_end = literal + symbols.literals.size();
    const std::uint8_t* const runs = symbols.runs.data();
    const std::size_t count = symbols.runs.size();

    for (std::size_t i = 0; i < count; ++i) {
        const std::uint8_t run_symbol = runs[i];
        const std::uint8_t length_symbol = runs[count + i];
        const std::uint8_t offset_symbol = runs[2 * count + i];
        const unsigned length_at = binnings.literals.raw_count(run_symbol);
        const unsigned offset_at = length_at + binnings.length.raw_count(length_symbol);
        const std::uint64_t bits = raw.peek();
        raw.skip(offset_at + binnings.offset.raw_count(offset_symbol));

        const std::size_t run = binnings.literals.join(run_symbol, bits);
        const std::size_t length =
            binnings.length.join(length_symbol, bits >> length_at) + min_match_length;
        const std::uint32_t number = binnings.offset.join(offset_symbol, bits >> offset_at);
        const std::uint32_t offset = recent.offset_of(number);
        recent.use(number, offset);

        if (run > static_cast<std::size_t>(literals_end - literal)) {
            throw malformed("a copy needs more literals than are left");
        }
        if (offset > done + run) {
            throw malformed("a match starts before the block");
        }
        std::uint8_t* const to = bytes.data() + done;
        done += run + length;
        if (done + overrun <= bytes.size()) [[likely]] {
            wild_copy<2>(to, literal, run);
            if (offset >= copy_width) [[likely]] {
                wild_copy<4>(to + run, to + run - offset, length);
            } else {
                copy_near_match(to + run, offset, length);
            }
        } else if (done <= bytes.size()) {
            std::memcpy(to, literal, run);
            copy_match_exactly(to + run, offset, length);
        } else {
            throw malformed("a copy runs past the block's end");
        }
        literal += run;
    }
    in.take(raw.finish());

    const auto left = static_cast<std::size_t>(literals_end - literal);
    if (left > bytes.size() - done) {
        throw malformed("literals run past the block's end");
    }
    std::memcpy(bytes.data() + done, literal, left);
    return done + left;
}

}  // namespace

void match_decoder::decode(byte_reader& in, byte_span bytes) {
    for (std::size_t done = 0; done < bytes.size();) {
        done = decode_segment(in, bytes, done);
    }
}

std::size_t match_decoder::decode_segment(byte_reader& in, byte_span bytes, std::size_t done) {
    const std::size_t head = in.varint(((max_segment_copies + 1) << precision_bits) - 1);
    const std::size_t copy_count = head >> precision_bits;
    const std::size_t precision = low_bits(head, precision_bits);
    const std::size_t literal_count = in.varint(max_segment_literals);
    if (precision >= binnings_by_precision.size() || (copy_count == 0 && precision != 0)) {
        throw malformed("a segment has an impossible precision");
    }
    // Checked first, so that the work on a forged payload is bounded by the block's size.
    const std::size_t least_size = literal_count + min_match_length * copy_count;
    if (least_size == 0 || least_size > bytes.size() - done) {
        throw malformed("a segment is empty or runs past the block's end");
    }
    if (copy_count == 0) {
        sequences_.read(in, bytes.subspan(done, literal_count), "literals");
        return done + literal_count;
    }

    const std::size_t needed = 3 * copy_count + literal_count + overrun;
    if (symbols_.size() < needed) {
        symbols_.resize(needed);
    }
    const std::span all(symbols_);
    const segment_symbols symbols{all.subspan(3 * copy_count, literal_count), all.first(copy_count),
                                  all.subspan(copy_count, copy_count),
                                  all.subspan(2 * copy_count, copy_count)};
    sequences_.read(in, symbols.literals, "literals");
    sequences_.read(in, symbols.runs, "literal runs");
    sequences_.read(in, symbols.lengths, "match lengths");
    sequences_.read(in, symbols.offsets, "match offsets");
    return expand(symbols, binnings_by_precision[precision], in, bytes, done);
}

}  // namespace huffstream::model
