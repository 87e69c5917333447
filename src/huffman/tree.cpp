#include "huffman/tree.hpp"

namespace huffstream::huffman {

void tree::assign(const canonical_code& code) noexcept {
    struct fork {
        std::uint8_t index;
        std::uint8_t depth;
    };
    // The inner nodes whose right child is still to come.
    std::array<fork, max_code_length> open{};
    std::size_t open_count = 0;
    std::uint8_t size = 0;
    for (const group& leaf : code.groups()) {
        std::uint8_t depth = 0;
        if (open_count != 0) {
            const fork parent = open[--open_count];
            nodes_[parent.index] = {leaf.first_rank, 1, size};
            depth = static_cast<std::uint8_t>(parent.depth + 1);
        }
        for (; depth < leaf.depth; ++depth) {
            open[open_count++] = {size++, depth};
        }
        nodes_[size++] = {leaf.first_rank, leaf.width, 0};
    }
    size_ = size;
}

}  // namespace huffstream::huffman
