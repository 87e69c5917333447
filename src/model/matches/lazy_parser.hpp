#pragma once

// A parser that takes the best match at a position, unless a better one starts just after it.

#include <cstdint>

#include "base/bytes.hpp"
#include "model/matches/copy_list.hpp"
#include "model/matches/match_finder.hpp"

namespace huffstream::model {

class lazy_parser {
public:
    struct settings {
        match_finder::settings search;
        std::uint32_t lookahead;  ///< later positions tried before a match is taken
        unsigned skip_bits;       ///< the step grows by one for each 2^this bytes without a match
    };

    explicit lazy_parser(match_finder& finder) : finder_(finder) {}

    /// The length below which a match is unlikely to pay in `block`, from 4 to 6.
    static std::uint32_t shortest_useful_match(byte_view block);

    /// The finder must have been started on the same block.
    void start(byte_view block);

    /// Adds the matches of the chunk from `begin` to `end`, and returns the steps that it took.
    std::size_t parse(std::uint32_t begin, std::uint32_t end, const settings& chosen,
                      copy_list& copies);

private:
    struct candidate : placed_match {
        int saving = 0;  // in quarter bits, over writing its bytes as literals
    };

    void consider(std::uint32_t position, match found, bool recent, candidate& best) const;
    void search_at(std::uint32_t position, candidate& best) const;
    bool search_at_end(candidate& best) const;

    match_finder& finder_;
    const std::uint8_t* block_ = nullptr;
    settings settings_{};
    recent_offsets recent_;
    std::uint32_t literals_start_ = 0;
    std::uint32_t end_ = 0;
    int literal_cost_ = 0;  // in quarter bits
};

}  // namespace huffstream::model
