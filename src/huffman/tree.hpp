#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "huffman/canonical.hpp"

namespace huffstream::huffman {

/// Symbols are put in tree order this many at a time, so that the work stays in the cache.
inline constexpr std::size_t strip_size = std::size_t{32} << 10;

/// The room for `size` symbols in scratch memory: a kernel's margin follows, and what comes next
/// starts on a cache line.
constexpr std::size_t scratch_room(std::size_t size) noexcept {
    return (size + 2 * kernels::margin - 1) / kernels::margin * kernels::margin;
}

/// What a strip can need: its symbols once for each level of the tree, and once more. Real data
/// touches about a tenth.
inline constexpr std::size_t scratch_size =
    (max_code_length + 2) * (scratch_room(strip_size) + 2 * kernels::margin);

struct node {
    /// For a group, the rank of its first symbol; for an inner node, the first rank that goes
    /// right.
    std::uint8_t rank;
    /// The bits that it stores for each symbol that reaches it.
    std::uint8_t width;
    /// The index of its right child, or 0 for a group. The left child is the next node.
    std::uint8_t right;

    [[nodiscard]] bool is_group() const noexcept { return right == 0; }
    [[nodiscard]] std::size_t stored_size(std::size_t symbols) const noexcept {
        return (symbols * width + 7) / 8;
    }
};

/// The tree of a code's groups.
class tree {
public:
    static constexpr std::size_t max_nodes = 2 * canonical_code::max_groups - 1;

    void assign(const canonical_code& code) noexcept;

    /// The nodes, in preorder.
    [[nodiscard]] std::span<const node> nodes() const noexcept { return {nodes_.data(), size_}; }

private:
    std::array<node, max_nodes> nodes_{};
    std::size_t size_ = 0;
};

}  // namespace huffstream::huffman
