#pragma once

// The Huffman code itself, as frames build it, for teaching, analysis and formats of your own.
//
// Everything here is a plain value that owns its memory. Any number of threads may read one at
// once. Failures throw `huffstream::error`.

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <huffstream/error.hpp>
#include <huffstream/export.hpp>

namespace huffstream {

/// How often each byte value occurs.
using byte_counts = std::array<std::uint64_t, 256>;

/// Counts the bytes of `message`.
HUFFSTREAM_API byte_counts count_bytes(std::span<const std::byte> message) noexcept;

/// Shannon's entropy in bits per byte, which no code for single bytes can beat. 0 for no bytes.
HUFFSTREAM_API double entropy(const byte_counts& counts) noexcept;

/// Bits, one after another.
struct bit_sequence {
    /// Each byte fills from its most significant bit; the last one's spare bits are zero.
    std::vector<std::byte> bytes;
    /// In bits.
    std::uint64_t size = 0;

    bool operator==(const bit_sequence&) const = default;
};

/// The bits as 0s and 1s. A size beyond the bytes is `errc::invalid_argument`.
HUFFSTREAM_API std::string to_string(const bit_sequence& bits);

/// Undoes `to_string`. Any character but 0 and 1 is `errc::invalid_argument`.
HUFFSTREAM_API bit_sequence parse_bits(std::string_view text);

/// A prefix code for byte values, which are called its symbols.
class HUFFSTREAM_API huffman_code {
public:
    /// No symbol's code is longer, in bits.
    static constexpr unsigned max_length = 15;

    /// Each byte value's code length in bits; 0 where it has no code.
    using length_table = std::array<std::uint8_t, 256>;

    /// A symbol's code: the low `length` bits of `bits`, the most significant first.
    struct codeword {
        std::uint16_t bits = 0;
        std::uint8_t length = 0;

        bool operator==(const codeword&) const = default;
    };

    /// A node of `tree()`.
    struct node {
        /// The indices of the nodes that a 0 and a 1 lead to, or 0 where there is none.
        std::array<std::uint16_t, 2> children{};
        /// Of a leaf.
        std::byte symbol{};

        [[nodiscard]] bool is_leaf() const noexcept { return children[0] == 0 && children[1] == 0; }
    };

    /// The code of no symbols, which encodes only the empty message.
    huffman_code() = default;

    /// The cheapest code for these counts. A Huffman frame uses it too, or for a large block one
    /// that is quicker and at most 0.2% longer. A lone symbol gets the code 0. A sum of 2^56 or
    /// more is `errc::invalid_argument`.
    static huffman_code from_counts(const byte_counts& counts);

    /// The code that the format's canonical rule gives these lengths. They must be those of a
    /// complete code, of a lone symbol of length 1, or all 0: else `errc::invalid_argument`.
    static huffman_code from_lengths(const length_table& lengths);

    /// The number of symbols that have a code.
    [[nodiscard]] std::size_t size() const noexcept { return (tree_.size() + 1) / 2; }

    /// All that `from_lengths` needs to build this code again.
    [[nodiscard]] length_table lengths() const noexcept;

    /// The symbol's code, of length 0 if it has none.
    [[nodiscard]] codeword operator[](std::byte symbol) const noexcept {
        return codewords_[std::to_integer<std::size_t>(symbol)];
    }

    /// The nodes in preorder, so the root first; none if there is no symbol. They live until the
    /// code is assigned to or destroyed.
    [[nodiscard]] std::span<const node> tree() const noexcept { return tree_; }

    /// The bits that a message with these counts takes. A symbol that has no code, or a sum of
    /// 2^56 or more, is `errc::invalid_argument`.
    [[nodiscard]] std::uint64_t cost(const byte_counts& counts) const;

    /// The symbols' codes, one after another. A frame holds the same bits in another order.
    /// A symbol that has no code is `errc::invalid_argument`.
    [[nodiscard]] bit_sequence encode(std::span<const std::byte> message) const;

    /// Undoes `encode`. Bits that stop inside a code are `errc::truncated`, and bits that begin no
    /// code are `errc::corrupt`.
    [[nodiscard]] std::vector<std::byte> decode(const bit_sequence& bits) const;

private:
    std::array<codeword, 256> codewords_{};
    std::vector<node> tree_;
};

/// The code as 0s and 1s.
HUFFSTREAM_API std::string to_string(huffman_code::codeword word);

}  // namespace huffstream
