#pragma once

// Code lengths that are quicker to code with than the optimal ones, and nearly as short.

#include <cstddef>
#include <cstdint>
#include <span>

#include "huffman/lengths.hpp"

namespace huffstream::huffman {

/// A regrouped code takes at most one bit in this many more than the optimal one: 0.2%.
inline constexpr std::uint64_t regroup_tolerance = 500;

/// Each level of the tree of groups costs a pass over the symbols that reach it. So 16 codewords of
/// one length, which are one group, are quicker than 15, which are four. This moves a few symbols
/// to neighbouring lengths where that pays. `keys` are `count << 8 | value`, in rising order.
length_profile regroup(std::span<const std::uint32_t> keys, const length_profile& optimal) noexcept;

}  // namespace huffstream::huffman
