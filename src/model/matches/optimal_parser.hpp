#pragma once

// The strongest parser. It finds the cheapest path through a chunk, with prices that come from the
// symbol counts of the previous pass or chunk.

#include <cstdint>
#include <span>
#include <vector>

#include "base/bytes.hpp"
#include "model/matches/copy_list.hpp"
#include "model/matches/match_finder.hpp"
#include "model/matches/prices.hpp"

namespace huffstream::model {

class optimal_parser {
public:
    struct settings {
        match_finder::settings search;
        /// Passes over a block's first chunk. Later chunks inherit good prices and take half as
        /// many.
        unsigned passes;
        /// How many bytes short of its end a match may stop.
        std::uint32_t max_trim;
        /// Inside a match, a position is searched only if it is this much cheaper than the next.
        std::uint32_t min_lead;
    };

    explicit optimal_parser(match_finder& finder) : finder_(finder) {}

    /// The finder must have been started on the same block.
    void start(byte_view block);

    /// Adds the matches of the chunk from `begin` to `end`, and returns the steps that it took.
    /// The block's first chunk must come first; later ones may be left to another parser.
    std::size_t parse(std::uint32_t begin, std::uint32_t end, const settings& chosen,
                      copy_list& copies);

private:
    /// The last step of the cheapest known path to a position.
    struct path_node {
        match last;              // a length of 0 stands for a literal
        std::uint32_t literals;  // since the last match
        recent_offsets recent;
    };

    /// Where a position's matches are in `found_`, so that later passes need not search again.
    struct found_range {
        std::uint32_t first : 24;
        std::uint32_t count : 7;
        std::uint32_t searched : 1;
    };

    void start_chunk(std::uint32_t begin, std::uint32_t end);

    // Positions below count from the chunk's start.
    void find_path();
    void complete_node(std::uint32_t at);
    std::uint32_t try_matches(std::uint32_t at);
    void try_earlier_start(std::uint32_t at, match found);
    void try_match(std::uint32_t at, std::uint32_t shortest, match longest, std::uint32_t number);
    std::span<const match> matches_at(std::uint32_t at);
    void trace_path();

    match_finder& finder_;
    byte_view block_;
    settings settings_{};
    const copy_binnings* binnings_ = nullptr;
    choice_counts history_;
    prices prices_;
    recent_offsets recent_;

    std::uint32_t begin_ = 0;
    std::uint32_t size_ = 0;
    std::size_t lengths_tried_ = 0;
    std::vector<std::uint32_t> costs_;
    std::vector<path_node> nodes_;
    std::vector<found_range> ranges_;
    std::vector<match> found_;
    position_table triples_;
    std::vector<std::uint32_t> triple_links_;
    std::vector<copy> path_;
};

}  // namespace huffstream::model
