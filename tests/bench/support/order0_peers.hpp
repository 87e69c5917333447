#pragma once

// Other coders that look at one byte at a time. None of them computes a checksum.

#include <cstddef>
#include <functional>
#include <span>
#include <string>

namespace huffstream::bench {

struct order0_codec {
    std::string name;
    /// Returns the size. The output has room for twice the input and 1 MiB.
    std::function<std::size_t(std::span<const std::byte>, std::span<std::byte>)> encode;
    /// The output has the plain size.
    std::function<void(std::span<const std::byte>, std::span<std::byte>)> decode;
};

/// zstd's Huffman coder, in four streams, with BMI2 where the processor has it.
order0_codec huff0(std::size_t block_size);
/// htscodecs' order-0 rANS with 32 states, for which it picks its widest vector code.
order0_codec rans(std::size_t block_size);
order0_codec zlib_huffman_only();
order0_codec plain_copy();

}  // namespace huffstream::bench
