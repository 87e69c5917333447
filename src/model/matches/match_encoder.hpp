#pragma once

// The match model is LZ77, with literals, lengths and offsets as separate byte sequences. See
// format-spec/matches.md.
//
// `match_encoder` feeds a block, 64 KiB at a time, to the parser that efforts.hpp names:
//   fast_parser     is greedy, with one hash table.
//   lazy_parser     looks ahead for a better match, on the hash chains of a `match_finder`.
//   optimal_parser  finds the cheapest path through that finder's matches, at estimated `prices`.
// Each adds copies to a `copy_list`. Once there are enough, `segment_writer` writes them as a
// segment with Huffman codes of its own. `match_decoder` reads the segments back.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "base/bytes.hpp"
#include "model/sequences.hpp"

namespace huffstream::model {

/// Keeps its scratch memory from call to call: under 2 MiB up to effort 3, and 12 MiB beyond.
/// What it writes depends on the bytes and the effort alone.
class match_encoder {
public:
    /// Efforts 2 and 3 try one candidate at each position, 4 to 6 search and look ahead, and 7 to
    /// 9 find the cheapest path through all the matches found.
    static constexpr int min_effort = 2;
    static constexpr int max_effort = 9;
    static constexpr std::size_t max_size = std::size_t{1} << 24;

    explicit match_encoder(sequence_writer& sequences);
    ~match_encoder();

    /// Appends the coded `bytes`, at most `max_size`, to `out`. Their count is not stored, and no
    /// bytes take none. An effort out of range counts as the nearest one.
    void encode(byte_view bytes, int effort, std::vector<std::uint8_t>& out);

private:
    struct state;
    std::unique_ptr<state> state_;
};

}  // namespace huffstream::model
