#pragma once

#include <functional>
#include <string_view>

#include "base/bytes.hpp"
#include "huffman/lengths.hpp"

namespace huffstream::huffman {

/// Sees each Huffman-coded sequence that a decoder reads: what it is for, its code and its
/// symbols. This is how a listing shows the codes that a frame really uses.
using observer =
    std::function<void(std::string_view name, const code_lengths& lengths, byte_view symbols)>;

}  // namespace huffstream::huffman
