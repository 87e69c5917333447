#include "model/matches/lazy_parser.hpp"

#include <algorithm>
#include <bit>

#include "model/entropy.hpp"

namespace huffstream::model {
namespace {

// This parser counts costs in quarters of a bit.
constexpr int one_bit = 4;

// A copy's three symbols cost about three bits each, beside its offset's raw bits.
constexpr int copy_cost = 9 * one_bit;

// The raw bits of an offset that reaches halfway across a chunk.
constexpr int far_offset_bits = 15;

// A literal's cost is estimated from about this many bytes, which is quick beside a chunk's search.
constexpr std::size_t literal_sample_size = 1024;

// Where bytes are very skewed, the literals are the rare ones, and cost more than a sample shows.
constexpr int min_literal_cost = 4 * one_bit;

// A match may start this many bytes after the one that it replaces.
constexpr std::uint32_t max_delay = 3;

// The search at a match's end starts this many bytes inside it.
constexpr std::uint32_t overlap = match_finder::long_length - 1;

/// What a literal is likely to cost, in quarter bits, from a sample of `bytes`. Short matches pay
/// in prose, but not among hexadecimal digits.
int sample_literal_cost(byte_view bytes) {
    const std::size_t step = bytes.size() / literal_sample_size | 1;
    symbol_counts counts{};
    std::uint32_t total = 0;
    for (std::size_t i = 0; i < bytes.size(); i += step, ++total) {
        ++counts[bytes[i]];
    }
    return std::max(static_cast<int>(one_bit * entropy_cost(counts) / bit_cost / total),
                    min_literal_cost);
}

}  // namespace

std::uint32_t lazy_parser::shortest_useful_match(byte_view block) {
    const int far_copy_cost = copy_cost + one_bit * far_offset_bits;
    return std::max(static_cast<std::uint32_t>(far_copy_cost / sample_literal_cost(block)),
                    match_finder::min_short_length);
}

void lazy_parser::start(byte_view block) {
    block_ = block.data();
    recent_ = {};
}

/// Extends `found` backward from `position`, and lets it replace `best` if it saves more.
inline void lazy_parser::consider(std::uint32_t position, match found, bool recent,
                                  candidate& best) const {
    const std::uint32_t back = common_length_before(
        block_ + position, found.offset, position - std::max(literals_start_, found.offset));
    const int offset_bits = recent ? 0 : static_cast<int>(std::bit_width(found.offset));
    const int saving =
        static_cast<int>(back + found.length) * literal_cost_ - copy_cost - one_bit * offset_bits;
    const std::uint32_t start = position - back;
    if (saving > best.saving && (best.saving == 0 || start <= best.start + max_delay)) {
        best = {{start, position + found.length, found.offset}, saving};
    }
}

/// Looks for matches at `position` that end after `best`.
inline void lazy_parser::search_at(std::uint32_t position, candidate& best) const {
    const std::uint8_t* const here = block_ + position;
    for (const std::uint32_t offset : {recent_.first, recent_.second, recent_.third}) {
        if (offset <= position && offset != best.offset && same_prefix<3>(here, here - offset)) {
            consider(position, {common_length(here, here - offset, block_ + end_), offset}, true,
                     best);
        }
    }
    finder_.search(position, std::max(best.stop, position + finder_.short_length() - 1) - position,
                   [&](match found) { consider(position, found, false, best); });
}

/// A longer match must also hold the bytes around the end of `best`, and those are rarer than the
/// bytes at its start. Returns whether that found one.
inline bool lazy_parser::search_at_end(candidate& best) const {
    const std::uint32_t stop = best.stop;
    const std::uint32_t length = best.length();
    if (length <= overlap || length >= settings_.search.nice_length ||
        stop + search_margin > end_) {
        return false;
    }
    finder_.search(stop - overlap, overlap,
                   [&](match found) { consider(stop - overlap, found, false, best); });
    return best.stop != stop;
}

std::size_t lazy_parser::parse(std::uint32_t begin, std::uint32_t end, const settings& chosen,
                               copy_list& copies) {
    settings_ = chosen;
    finder_.link(begin, end, chosen.search);
    literal_cost_ = sample_literal_cost({block_ + begin, end - begin});
    literals_start_ = begin;
    end_ = end;
    std::uint32_t position = begin;
    while (position + search_margin <= end) {
        candidate best;
        search_at(position, best);
        if (best.saving == 0) {
            position += 1 + ((position - literals_start_) >> settings_.skip_bits);
            continue;
        }
        const std::uint32_t last = std::min(position + settings_.lookahead, end - search_margin);
        while (position < last && best.length() < settings_.search.nice_length) {
            search_at(++position, best);
        }
        while (search_at_end(best)) {
        }
        copies.add(best.start, best.length(), best.offset);
        recent_.use(recent_.number_of(best.offset), best.offset);
        position = literals_start_ = best.stop;
    }
    return finder_.steps();
}

}  // namespace huffstream::model
