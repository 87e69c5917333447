#include "model/matches/match_finder.hpp"

#include <algorithm>

namespace huffstream::model {

void match_finder::start(byte_view block, const settings& search) {
    block_ = block.data();
    block_size_ = static_cast<std::uint32_t>(block.size());
    search_ = search;
    short_heads_.reset(block.size(), 16);
    long_heads_.reset(block.size(), 17);
    const std::size_t ring_size = std::min(block_size_, window);
    if (short_links_.size() < ring_size) {
        long_links_.resize(ring_size);
        short_links_.resize(ring_size);
    }
}

void match_finder::link(std::uint32_t begin, std::uint32_t end) {
    end_ = end;
    const std::uint32_t stop = std::min(end, block_size_ - std::min(block_size_, long_length));
    const std::uint8_t* const block = block_;
    for (std::uint32_t position = begin; position < stop; ++position) {
        const auto front = load<std::uint64_t>(block + position);
        const auto back = load<std::uint64_t>(block + position + long_length - 8);
        const std::uint64_t short_hash = hash_prefix<short_length>(front);
        short_links_[position % window] = short_heads_.exchange(short_hash, position);
        long_links_[position % window] =
            long_heads_.exchange(short_hash + hash_prefix<8>(back), position);
    }
}

}  // namespace huffstream::model
