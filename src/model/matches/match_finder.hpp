// Finds the earlier occurrences of the bytes at a position, for the lazy and the optimal parser.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/matches/search.hpp"

namespace huffstream::model {

struct match {
    std::uint32_t length = 0;
    std::uint32_t offset = 0;
};

/// Two hash chains link each position to the last one that began alike: one for a few bytes, one
/// for many. In a log the short chain is crowded, and only the long one reaches far back.
class match_finder {
public:
    struct settings {
        unsigned short_depth;       ///< candidates tried on the short chain
        unsigned long_depth;        ///< and on the long one
        std::uint32_t good_length;  ///< a match this long ends the search
    };

    static constexpr std::uint32_t short_length = 4;
    static constexpr std::uint32_t long_length = 12;

    void start(byte_view block, const settings& search);

    /// Links the next stretch, all at once: its positions can then be searched in any order.
    void link(std::uint32_t begin, std::uint32_t end);

    /// Calls `found(match)` for matches longer than `best`, each longer than the one before.
    /// `position` is at least `search_margin` bytes before the stretch's end.
    template <typename Found>
    void search(std::uint32_t position, std::uint32_t best, Found found) const {
        best = walk(short_links_.data(), search_.short_depth, position, best, long_length, found);
        walk(long_links_.data(), search_.long_depth, position, best, search_.good_length, found);
    }

private:
    static constexpr std::uint32_t window = 1U << 20;

    /// Follows one chain until a match is `enough` bytes long. Returns the longest length.
    template <typename Found>
    std::uint32_t walk(const std::uint32_t* links, unsigned depth, std::uint32_t position,
                       std::uint32_t best, std::uint32_t enough, Found& found) const {
        const std::uint8_t* const here = block_ + position;
        enough = std::min(enough, end_ - position);
        std::uint32_t earlier = links[position % window];
        for (; depth != 0 && earlier != 0 && best < enough; --depth) {
            // A longer match must agree where the best one ended.
            if (load<std::uint32_t>(block_ + earlier + best - 3) ==
                load<std::uint32_t>(here + best - 3)) {
                const std::uint32_t length = common_length(here, block_ + earlier, block_ + end_);
                if (length > best) {
                    best = length;
                    found(match{length, position - earlier});
                }
            }
            if (earlier + window < end_) {
                break;  // its link has been overwritten
            }
            earlier = links[earlier % window];
        }
        return best;
    }

    const std::uint8_t* block_ = nullptr;
    std::uint32_t block_size_ = 0;
    std::uint32_t end_ = 0;
    settings search_{};
    position_table short_heads_;
    position_table long_heads_;
    // Rings, never cleared: a link is read only after this block has written it.
    std::vector<std::uint32_t> short_links_;
    std::vector<std::uint32_t> long_links_;
};

}  // namespace huffstream::model
