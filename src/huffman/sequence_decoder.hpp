#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "base/buffer.hpp"
#include "base/bytes.hpp"
#include "huffman/canonical.hpp"
#include "huffman/observer.hpp"
#include "huffman/tree.hpp"
#include "kernels/kernel.hpp"

namespace huffstream::huffman {

/// Undoes `sequence_encoder`. Reuse one: it allocates only at its first use.
class sequence_decoder {
public:
    /// `on_sequence`, if not null, must outlive the decoder.
    explicit sequence_decoder(const kernels::kernel& kernel,
                              const observer* on_sequence = nullptr) noexcept
        : kernel_(&kernel), on_sequence_(on_sequence) {}

    /// Fills `symbols` from the start of `in` and returns the bytes taken. Throws `malformed`.
    /// `name` tells the observer what the sequence is for.
    std::size_t read(byte_view in, byte_span symbols, std::string_view name);

    /// How many of the symbols last read are newlines. Counting them in their group, before it is
    /// merged with the others, is nearly free.
    [[nodiscard]] std::size_t newlines() const noexcept { return newlines_; }

private:
    /// A node's bits in the current strip, and how many symbols reach it.
    struct slice {
        const std::uint8_t* bits;
        std::size_t size;
    };

    struct children {
        const std::uint8_t* left;
        const std::uint8_t* right;
    };

    std::size_t locate_nodes(byte_view in, std::size_t size);
    void write_strip(byte_span strip);
    [[nodiscard]] children gather_children(std::size_t index, std::uint8_t* spare);
    void gather(std::size_t index, std::uint8_t* out, std::uint8_t* spare);

    const kernels::kernel* kernel_;
    const observer* on_sequence_;
    canonical_code code_;
    tree tree_;
    std::array<slice, tree::max_nodes> slices_{};
    std::size_t newline_rank_ = 0;
    std::size_t newlines_ = 0;
    buffer scratch_;
    buffer last_bits_;
};

}  // namespace huffstream::huffman
