#include "model/matches/fast_parser.hpp"

#include <algorithm>

namespace huffstream::model {
namespace {

// The step grows by one for each 2^skip_bits bytes without a match, to pass quickly over data that
// has none.
constexpr unsigned skip_bits = 7;

// After a match is found, the table is probed again at its end, because those bytes are rarer than
// the ones at its start. That made logs 7% smaller. The probe hashes this many of the match's last
// bytes, and some after them.
constexpr std::uint32_t end_probe_overlap = 4;

// The match found there may start this many bytes after the one that it replaces.
constexpr std::uint32_t end_probe_delay = 3;

// It must be longer by more than this, to make up for the literals that a later start leaves.
constexpr std::uint32_t end_probe_min_gain = 2;

}  // namespace

void fast_parser::start(byte_view block, const settings& chosen) {
    block_ = block.data();
    nice_length_ = chosen.nice_length;
    table_.reset(block.size(), chosen.table_bits);
    hash_factor_ = hash_factor(chosen.hash_bytes);
    last_offset_ = 1;
}

void fast_parser::parse(std::uint32_t begin, std::uint32_t end, copy_list& copies) {
    const std::uint8_t* const block = block_;
    const auto four_bytes = [block](std::size_t at) { return load<std::uint32_t>(block + at); };
    const auto remember = [&](std::uint32_t at) {
        return table_.exchange(load<std::uint64_t>(block + at) * hash_factor_, at);
    };
    std::uint32_t literals_start = begin;
    // Returns the whole match around four bytes that agree.
    const auto extend = [&](std::uint32_t at, std::uint32_t offset) {
        const std::uint8_t* const here = block + at;
        return placed_match{
            at - common_length_before(here, offset, at - std::max(literals_start, offset)),
            at + 4 + common_length(here + 4, here + 4 - offset, block + end), offset};
    };

    std::uint32_t offset = last_offset_;
    std::uint32_t position = std::max(begin, 1U);
    while (position + search_margin <= end) {
        const std::uint32_t first = remember(position);
        const std::uint32_t second = remember(position + 1);
        std::uint32_t at = position;
        if (four_bytes(position + 2) == four_bytes(position + 2 - offset)) {
            at += 2;
        } else if (four_bytes(position) == four_bytes(first)) {
            offset = position - first;
        } else if (four_bytes(position + 1) == four_bytes(second)) {
            offset = ++at - second;
        } else {
            position += 2 + ((position - literals_start) >> skip_bits);
            continue;
        }
        placed_match best = extend(at, offset);
        // A longer match must also hold the bytes around this one's end.
        const std::uint32_t tail = best.stop - end_probe_overlap;
        if (best.length() < nice_length_ && tail > position + 1 &&
            best.stop + search_margin <= end) {
            const std::uint32_t other = remember(tail);
            if (same_prefix<end_probe_overlap + 3>(block + tail, block + other)) {
                const placed_match second_match = extend(tail, tail - other);
                const bool better = second_match.start <= best.start + end_probe_delay &&
                                    second_match.length() > best.length() + end_probe_min_gain;
                best = better ? second_match : best;
            }
        }
        if (best.stop + search_margin <= end) {
            remember(position + 2);
            remember(best.stop - 2);
            remember(best.stop - 1);
        }
        copies.add(best.start, best.length(), best.offset);
        offset = best.offset;
        position = literals_start = best.stop;
    }
    last_offset_ = offset;
}

}  // namespace huffstream::model
