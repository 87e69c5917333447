#pragma once

// A larger block usually compresses better, but not always. It may exceed a limit of the line
// model, and it gets one model, or one Huffman code, though its bytes may change in kind. So a
// block becomes several frames where that is clearly smaller.
//
// A block above its level's default size is compared with its two halves, and each of those
// likewise, down to that size. A block of that size or less is coded once, unless a limit of the
// line model has hurt it. Then it is compared with parts that are small enough to fit.

#include <cstddef>
#include <span>
#include <vector>

#include "base/bytes.hpp"
#include "frame/encoder.hpp"
#include "frame/header.hpp"
#include "huffman/lengths.hpp"
#include "kernels/kernel.hpp"

namespace huffstream::frame {

/// The bytes that these frames take, headers included.
std::size_t total_size(std::span<const header> frames) noexcept;

/// Turns a block into one or more data frames. They depend only on the block and the level.
class block_splitter {
public:
    explicit block_splitter(const kernels::kernel& kernel) noexcept : encoder_(kernel) {}

    /// The room that `encode` needs for a block of this size.
    static std::size_t capacity(std::size_t block_size, int level) noexcept;

    /// Writes the frames of a block of 1 byte to 16 MiB to `out`, one after another, but leaves
    /// their headers' bytes unwritten. Sets `frames` to the headers, as `encoder` returns them.
    /// Several frames, with what they add to the index, never take more than one stored frame.
    void encode(byte_view block, int level, byte_span out, std::vector<header>& frames);

    [[nodiscard]] const kernels::kernel& kernel() const noexcept { return encoder_.kernel(); }

private:
    /// A part of a block at level 1.
    struct counted_part {
        std::size_t size;
        huffman::symbol_counts counts;
    };

    // These two return the least cost of all the ways to split that they compared.
    std::size_t encode_best(byte_view bytes, int level, byte_span out, std::vector<header>& frames);
    std::size_t plan_parts(byte_view bytes, huffman::symbol_counts& counts);

    void encode_by_counts(byte_view block, byte_span out, std::vector<header>& frames);

    encoder encoder_;
    std::vector<counted_part> parts_;
};

}  // namespace huffstream::frame
