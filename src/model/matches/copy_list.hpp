#pragma once

// Where a parser puts what it finds.

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "model/matches/copy.hpp"

namespace huffstream::model {

/// A parser takes a block in chunks of at most this many bytes, which bounds its memory. No match
/// crosses their ends.
inline constexpr std::uint32_t max_parse_chunk = 64 * 1024;

/// The copies of one segment, in order. Positions count from the block's start.
class copy_list {
public:
    void restart(std::uint32_t position) {
        count_ = 0;
        matched_ = 0;
        end_ = position;
    }

    /// `add` does not check for room.
    void make_room(std::size_t more) {
        if (copies_.size() < count_ + more) {
            copies_.resize(count_ + more);
        }
    }

    void add(std::uint32_t position, std::uint32_t length, std::uint32_t offset) {
        copies_[count_++] = {position - end_, length, offset};
        end_ = position + length;
        matched_ += length;
    }

    [[nodiscard]] std::span<const copy> all() const { return {copies_.data(), count_}; }

    /// How many bytes the matches cover.
    [[nodiscard]] std::size_t matched() const { return matched_; }

private:
    std::vector<copy> copies_;
    std::size_t count_ = 0;
    std::size_t matched_ = 0;
    std::uint32_t end_ = 0;  // of the last match
};

}  // namespace huffstream::model
