#include "model/matches/optimal_parser.hpp"

#include <algorithm>
#include <limits>

namespace huffstream::model {
namespace {

constexpr std::uint32_t infinite_cost = std::numeric_limits<std::uint32_t>::max();

// Bounds the memory for found matches. Beyond it, a longer match replaces the last.
constexpr std::size_t max_matches_per_position = 6;

// Bounds the time for extending a match backward in a long repeat.
constexpr std::uint32_t max_backward_extension = 128;

// Matches of three bytes pay only when they are near, so a small table of them is enough.
constexpr unsigned triple_table_bits = 14;

// For the search budget, pricing four lengths counts as one step, and starting on a match counts
// as eight lengths.
constexpr std::size_t lengths_per_step = 4;
constexpr std::uint32_t lengths_per_match = 8;

// The last positions of a match are always searched, since the next match often starts there.
constexpr std::uint32_t always_searched_tail = 2;

}  // namespace

void optimal_parser::start(byte_view block) {
    block_ = block;
    recent_ = {};
    triples_.reset(block.size(), triple_table_bits);
}

void optimal_parser::start_chunk(std::uint32_t begin, std::uint32_t end) {
    begin_ = begin;
    size_ = end - begin;
    lengths_tried_ = 0;
    finder_.link(begin, end, settings_.search);
    found_.clear();
    ranges_.assign(size_, {});
    triple_links_.resize(size_);
    for (std::uint32_t at = 0; at + search_margin <= size_; ++at) {
        triple_links_[at] =
            triples_.exchange(hash_prefix<3>(load<std::uint64_t>(&block_[begin + at])), begin + at);
    }
    nodes_.resize(std::max<std::size_t>(nodes_.size(), size_ + 1));
}

std::size_t optimal_parser::parse(std::uint32_t begin, std::uint32_t end, const settings& chosen,
                                  copy_list& copies) {
    settings_ = chosen;
    start_chunk(begin, end);
    const byte_view bytes = block_.subspan(begin, size_);
    if (begin == 0) {
        binnings_ = &binnings_by_precision[1];
        prices_.update(choice_counts::initial(bytes, *binnings_), *binnings_);
        history_ = {};
    }
    const unsigned passes = begin == 0 ? settings_.passes : (settings_.passes + 1) / 2;
    choice_counts counts;
    for (unsigned pass = 0; pass < passes; ++pass) {
        find_path();
        trace_path();
        if (begin == 0) {
            binnings_ = &binnings_by_precision[precision_for(path_.size() * block_.size() / size_)];
        }
        counts = history_;
        counts.add(bytes, path_, *binnings_);
        prices_.update(counts, *binnings_);
    }
    history_ = counts;
    history_.decay();
    recent_ = nodes_[size_].recent;

    std::uint32_t position = begin;
    for (const copy& next : path_) {
        copies.add(position + next.literals, next.length, next.offset);
        position += next.literals + next.length;
    }
    return finder_.steps() + passes * size_ + lengths_tried_ / lengths_per_step;
}

// A position's cost includes the symbol for the run of literals that leads to it, as if a match
// came next.
void optimal_parser::find_path() {
    costs_.assign(size_ + 1, infinite_cost);
    costs_[0] = prices_.run(0);
    nodes_[0] = {{}, 0, recent_};
    std::uint32_t frontier = 0;
    for (std::uint32_t at = 0; at < size_;) {
        const std::uint32_t run = nodes_[at].literals;
        const std::uint32_t cost = costs_[at] + prices_.literal(block_[begin_ + at]) +
                                   prices_.run(run + 1) - prices_.run(run);
        if (cost <= costs_[at + 1]) {
            costs_[at + 1] = cost;
            nodes_[at + 1].last = {};
        }
        // Inside a match that was tried already, most positions are not worth a search: a later
        // one is reached as cheaply, and will find the same matches and extend them backward.
        const bool promising =
            at + always_searched_tail >= frontier ||
            (costs_[at] < costs_[frontier] && costs_[at] + settings_.min_lead < costs_[at + 1]);
        if (promising && at + search_margin <= size_) {
            frontier = std::max(frontier, at + try_matches(at));
        }
        complete_node(++at);
    }
}

/// Sets the literal run and recent offsets at `at`, once the cheapest step to it is known.
inline void optimal_parser::complete_node(std::uint32_t at) {
    path_node& here = nodes_[at];
    if (here.last.length == 0) {
        here.literals = nodes_[at - 1].literals + 1;
        here.recent = nodes_[at - 1].recent;
    } else {
        recent_offsets recent = nodes_[at - here.last.length].recent;
        recent.use(recent.number_of(here.last.offset), here.last.offset);
        here.literals = 0;
        here.recent = recent;
    }
}

/// Tries every match that starts at `at`, and returns the longest length.
inline std::uint32_t optimal_parser::try_matches(std::uint32_t at) {
    const std::uint8_t* const here = block_.data() + begin_ + at;
    const std::uint8_t* const end = block_.data() + begin_ + size_;
    const recent_offsets recent = nodes_[at].recent;
    std::uint32_t longest = min_match_length - 1;
    for (const std::uint32_t offset : {recent.first, recent.second, recent.third}) {
        if (offset <= begin_ + at &&
            load<std::uint16_t>(here) == load<std::uint16_t>(here - offset)) {
            const std::uint32_t length = common_length(here, here - offset, end);
            try_match(at, min_match_length, {length, offset}, recent.number_of(offset));
            longest = std::max(longest, length);
        }
    }
    if (longest >= settings_.search.nice_length) {
        return longest;
    }
    for (const match found : matches_at(at)) {
        if (found.length > longest) {
            try_match(at, longest + 1, found, recent.number_of(found.offset));
            try_earlier_start(at, found);
            longest = found.length;
        }
    }
    return longest;
}

inline void optimal_parser::try_earlier_start(std::uint32_t at, match found) {
    const std::uint32_t position = begin_ + at;
    const std::uint32_t back =
        common_length_before(block_.data() + position, found.offset,
                             std::min({at, position - found.offset, max_backward_extension}));
    if (back != 0) {
        try_match(at - back, back + 1, {found.length + back, found.offset},
                  nodes_[at - back].recent.number_of(found.offset));
    }
}

inline void optimal_parser::try_match(std::uint32_t at, std::uint32_t shortest, match longest,
                                      std::uint32_t number) {
    const std::uint32_t before = costs_[at] + prices_.offset(number) + prices_.run(0);
    shortest = std::max(shortest + settings_.max_trim, longest.length) - settings_.max_trim;
    lengths_tried_ += lengths_per_match + longest.length - shortest;
    for (std::uint32_t length = shortest; length <= longest.length; ++length) {
        const std::uint32_t cost = before + prices_.length(length);
        if (cost < costs_[at + length]) {
            costs_[at + length] = cost;
            nodes_[at + length].last = {length, longest.offset};
        }
    }
}

inline std::span<const match> optimal_parser::matches_at(std::uint32_t at) {
    found_range& range = ranges_[at];
    if (range.searched == 0) {
        const std::size_t first = found_.size();
        const std::uint32_t position = begin_ + at;
        const std::uint8_t* const block = block_.data();
        std::uint32_t best = 3;
        if (const std::uint32_t near = triple_links_[at]; near != 0) {
            const std::uint32_t length =
                common_length(block + position, block + near, block + begin_ + size_);
            if (length >= best) {
                best = length;
                found_.push_back({length, position - near});
            }
        }
        finder_.search(position, best, [&](match longer) {
            if (found_.size() - first == max_matches_per_position) {
                found_.pop_back();
            }
            found_.push_back(longer);
        });
        range = {static_cast<std::uint32_t>(first) & 0xFFFFFF,
                 static_cast<std::uint32_t>(found_.size() - first) & 0x7F, 1};
    }
    return {found_.data() + range.first, range.count};
}

void optimal_parser::trace_path() {
    path_.clear();
    for (std::uint32_t at = size_ - nodes_[size_].literals; at != 0;) {
        const match last = nodes_[at].last;
        const std::uint32_t run = nodes_[at - last.length].literals;
        path_.push_back({run, last.length, last.offset});
        at -= last.length + run;
    }
    std::reverse(path_.begin(), path_.end());
}

}  // namespace huffstream::model
