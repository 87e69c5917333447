#pragma once

// The match model: LZ77, with literals, lengths and offsets as separate byte sequences.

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
