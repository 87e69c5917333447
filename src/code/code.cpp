// The public `huffman_code` of <huffstream/code.hpp>. It takes its lengths and codewords from
// src/huffman, so they follow the format, but it writes one codeword after another, as a textbook
// does. counts.cpp counts bytes and gives their entropy, and bits.cpp converts bits to and from
// text.

#include <algorithm>
#include <numeric>

#include <huffstream/code.hpp>

#include "code/bits.hpp"
#include "huffman/canonical.hpp"
#include "huffman/lengths.hpp"

namespace huffstream {
namespace {

static_assert(huffman_code::max_length == huffman::max_code_length);

using codeword = huffman_code::codeword;
using codeword_table = std::array<codeword, huffman::alphabet_size>;

template <class Table>
std::size_t symbols_in(const Table& table) {
    return table.size() - static_cast<std::size_t>(std::count(table.begin(), table.end(), 0U));
}

void check_sum(const byte_counts& counts) {
    std::uint64_t room = std::uint64_t{1} << 56;
    for (const std::uint64_t count : counts) {
        if (count >= room) {
            throw error(errc::invalid_argument, "the counts add up to 2^56 or more");
        }
        room -= count;
    }
}

/// Kraft's sum must be exactly 1, but for a lone symbol, whose one bit makes it a half.
void check_lengths(const huffman_code::length_table& lengths) {
    constexpr std::size_t whole = std::size_t{1} << huffman_code::max_length;
    std::size_t sum = 0;
    for (const unsigned length : lengths) {
        if (length > huffman_code::max_length) {
            throw error(errc::invalid_argument,
                        "a codeword of " + std::to_string(length) + " bits is longer than 15");
        }
        sum += length == 0 ? 0 : whole >> length;
    }
    if (sum > whole) {
        throw error(errc::invalid_argument, "no prefix code has lengths this short");
    }
    if (sum < whole / 2 * std::min<std::size_t>(symbols_in(lengths), 2)) {
        throw error(errc::invalid_argument,
                    "these lengths leave some bit patterns without a codeword");
    }
}

codeword_table codewords_of(const huffman_code::length_table& lengths) {
    codeword_table words{};
    if (symbols_in(lengths) < 2) {
        std::ranges::transform(lengths, words.begin(), [](std::uint8_t length) {
            return codeword{0, length};
        });
    } else {
        std::ranges::transform(huffman::canonical_code(lengths).codewords(), words.begin(),
                               [](huffman::codeword word) {
                                   return codeword{word.bits, word.length};
                               });
    }
    return words;
}

/// Adding the leaves from left to right numbers the nodes in preorder.
std::vector<huffman_code::node> tree_of(const codeword_table& words) {
    std::array<std::uint8_t, huffman::alphabet_size> symbols{};
    std::iota(symbols.begin(), symbols.end(), 0);
    std::ranges::sort(symbols, {}, [&](std::uint8_t symbol) {
        return unsigned{words[symbol].bits} << (huffman_code::max_length - words[symbol].length);
    });

    std::vector<huffman_code::node> nodes(1);
    for (const std::uint8_t symbol : symbols) {
        std::size_t at = 0;
        for (unsigned left = words[symbol].length; left-- > 0;) {
            const unsigned bit = (unsigned{words[symbol].bits} >> left) & 1U;
            if (nodes[at].children[bit] == 0) {
                nodes[at].children[bit] = static_cast<std::uint16_t>(nodes.size());
                nodes.emplace_back();
            }
            at = nodes[at].children[bit];
        }
        if (at != 0) {
            nodes[at].symbol = std::byte{symbol};
        }
    }
    if (nodes.front().is_leaf()) {
        nodes.clear();
    }
    return nodes;
}

}  // namespace

huffman_code huffman_code::from_counts(const byte_counts& counts) {
    check_sum(counts);
    if (symbols_in(counts) >= 2) {
        return from_lengths(huffman::optimal_lengths(counts));
    }
    length_table lengths{};
    std::ranges::transform(counts, lengths.begin(), [](std::uint64_t count) {
        return static_cast<std::uint8_t>(count != 0);
    });
    return from_lengths(lengths);
}

huffman_code huffman_code::from_lengths(const length_table& lengths) {
    check_lengths(lengths);
    huffman_code result;
    result.codewords_ = codewords_of(lengths);
    result.tree_ = tree_of(result.codewords_);
    return result;
}

huffman_code::length_table huffman_code::lengths() const noexcept {
    length_table result{};
    std::ranges::transform(codewords_, result.begin(), &codeword::length);
    return result;
}

std::uint64_t huffman_code::cost(const byte_counts& counts) const {
    check_sum(counts);
    std::uint64_t bits = 0;
    for (std::size_t symbol = 0; symbol < counts.size(); ++symbol) {
        if (counts[symbol] != 0 && codewords_[symbol].length == 0) {
            throw error(errc::invalid_argument,
                        "the byte value " + std::to_string(symbol) + " has no codeword");
        }
        bits += counts[symbol] * codewords_[symbol].length;
    }
    return bits;
}

bit_sequence huffman_code::encode(std::span<const std::byte> message) const {
    bit_sequence bits;
    bits.size = cost(count_bytes(message));
    bits.bytes.reserve((bits.size + 7) / 8);
    std::uint32_t waiting = 0;
    unsigned waiting_size = 0;
    for (const std::byte symbol : message) {
        const codeword word = (*this)[symbol];
        waiting = waiting << word.length | word.bits;
        for (waiting_size += word.length; waiting_size >= 8; waiting_size -= 8) {
            bits.bytes.push_back(static_cast<std::byte>(waiting >> (waiting_size - 8)));
        }
    }
    if (waiting_size != 0) {
        bits.bytes.push_back(static_cast<std::byte>(waiting << (8 - waiting_size)));
    }
    return bits;
}

std::vector<std::byte> huffman_code::decode(const bit_sequence& bits) const {
    check_size(bits);
    std::vector<std::byte> message;
    std::size_t at = 0;
    std::uint64_t start = 0;
    for (std::uint64_t place = 0; place < bits.size; ++place) {
        at = tree_.empty() ? 0 : tree_[at].children[bit_at(bits, place)];
        if (at == 0) {
            throw error(errc::corrupt, "no codeword begins at bit " + std::to_string(start),
                        start / 8);
        }
        if (tree_[at].is_leaf()) {
            message.push_back(tree_[at].symbol);
            at = 0;
            start = place + 1;
        }
    }
    if (at != 0) {
        throw error(errc::truncated,
                    "the bits stop inside the codeword that begins at bit " + std::to_string(start),
                    start / 8);
    }
    return message;
}

}  // namespace huffstream
