#pragma once

// The fastest parser: one candidate at each position, and one more at the end of a match.

#include <cstdint>

#include "base/bytes.hpp"
#include "model/matches/copy_list.hpp"
#include "model/matches/search.hpp"

namespace huffstream::model {

class fast_parser {
public:
    struct settings {
        unsigned table_bits;
        unsigned hash_bytes;        ///< fewer find more matches, but in a log they are worse ones
        std::uint32_t nice_length;  ///< a match this long is taken without a probe at its end
    };

    void start(byte_view block, const settings& chosen);

    /// Adds the matches of the chunk from `begin` to `end`. Chunks come in order.
    void parse(std::uint32_t begin, std::uint32_t end, copy_list& copies);

private:
    const std::uint8_t* block_ = nullptr;
    std::uint32_t nice_length_ = 0;
    std::uint64_t hash_factor_ = 0;
    position_table table_;
    std::uint32_t last_offset_ = 1;
};

}  // namespace huffstream::model
