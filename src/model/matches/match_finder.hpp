#pragma once

// Finds the earlier occurrences of the bytes at a position, for the lazy and the optimal parser.

#include <cstdint>
#include <vector>

#include "base/bytes.hpp"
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
        unsigned long_depth;        ///< candidates tried on the long chain
        std::uint32_t nice_length;  ///< a match this long ends the search
    };

    /// The short chain hashes at least this many bytes, since `walk` compares four at a time.
    static constexpr std::uint32_t min_short_length = 4;
    /// The long chain hashes this many: more than a word and its punctuation, which fill a log.
    static constexpr std::uint32_t long_length = 12;

    /// The short chain links positions that agree in `short_length` bytes, 4 to 8.
    void start(byte_view block, std::uint32_t short_length);

    /// Links the next chunk, all at once: its positions can then be searched in any order.
    void link(std::uint32_t begin, std::uint32_t end, const settings& search);

    [[nodiscard]] std::uint32_t short_length() const { return short_length_; }

    /// Searches and candidates in this chunk, as a measure of time.
    [[nodiscard]] std::size_t steps() const { return steps_; }

    /// Calls `found(match)` for matches longer than `best`, each longer than the one before.
    /// `position` is at least `search_margin` bytes before the chunk's end.
    template <typename Found>
    void search(std::uint32_t position, std::uint32_t best, Found found) {
        steps_ += 2;
        best = walk<short_window>(short_links_.data(), search_.short_depth, position, best,
                                  long_length, found);
        walk<long_window>(long_links_.data(), search_.long_depth, position, best,
                          search_.nice_length, found);
    }

private:
    // How far back a chain is followed; only its last candidate may lie further. Longer chains
    // miss the cache at every step, and a far match seldom pays unless it is long.
    static constexpr std::uint32_t short_window = 1U << 17;
    static constexpr std::uint32_t long_window = 1U << 19;
    // The heads of the chains take 256 KiB and 512 KiB, so that they too stay in the cache.
    static constexpr unsigned short_head_bits = 16;
    static constexpr unsigned long_head_bits = 17;

    /// Follows one chain until a match is `enough` bytes long. Returns the longest length.
    template <std::uint32_t Window, typename Found>
    std::uint32_t walk(const std::uint32_t* links, unsigned depth, std::uint32_t position,
                       std::uint32_t best, std::uint32_t enough, Found& found) {
        const std::uint8_t* const here = block_ + position;
        enough = std::min(enough, end_ - position);
        std::uint32_t earlier = links[position % Window];
        for (; depth != 0 && earlier != 0 && best < enough; --depth) {
            ++steps_;
            // A longer match must agree where the best one ended.
            if (load<std::uint32_t>(block_ + earlier + best - 3) ==
                load<std::uint32_t>(here + best - 3)) {
                const std::uint32_t length = common_length(here, block_ + earlier, block_ + end_);
                if (length > best) {
                    best = length;
                    found(match{length, position - earlier});
                }
            }
            if (earlier + Window < end_) {
                break;  // its link has been overwritten
            }
            earlier = links[earlier % Window];
        }
        return best;
    }

    const std::uint8_t* block_ = nullptr;
    std::uint32_t block_size_ = 0;
    std::uint32_t end_ = 0;
    std::uint32_t short_length_ = 0;
    settings search_{};
    std::size_t steps_ = 0;
    position_table short_heads_;
    position_table long_heads_;
    // These rings are never cleared: a link is read only after this block has written it.
    std::vector<std::uint32_t> short_links_;
    std::vector<std::uint32_t> long_links_;
};

}  // namespace huffstream::model
