#include "model/matches/match_finder.hpp"

#include <algorithm>

namespace huffstream::model {

void match_finder::start(byte_view block, std::uint32_t short_length) {
    block_ = block.data();
    block_size_ = static_cast<std::uint32_t>(block.size());
    short_length_ = short_length;
    short_heads_.reset(block.size(), short_head_bits);
    long_heads_.reset(block.size(), long_head_bits);
    short_links_.resize(
        std::max<std::size_t>(short_links_.size(), std::min(block_size_, short_window)));
    long_links_.resize(
        std::max<std::size_t>(long_links_.size(), std::min(block_size_, long_window)));
}

void match_finder::link(std::uint32_t begin, std::uint32_t end, const settings& search) {
    end_ = end;
    search_ = search;
    steps_ = 0;
    const std::uint64_t short_factor = hash_factor(short_length_);
    const std::uint32_t stop = std::min(end, block_size_ - std::min(block_size_, long_length));
    const std::uint8_t* const block = block_;
    for (std::uint32_t position = begin; position < stop; ++position) {
        const auto front = load<std::uint64_t>(block + position);
        const auto back = load<std::uint64_t>(block + position + long_length - 8);
        const std::uint64_t short_hash = front * short_factor;
        short_links_[position % short_window] = short_heads_.exchange(short_hash, position);
        long_links_[position % long_window] =
            long_heads_.exchange(short_hash + hash_prefix<8>(back), position);
    }
}

}  // namespace huffstream::model
