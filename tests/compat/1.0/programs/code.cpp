#include <huffstream/code.hpp>

#include "programs.hpp"

void use_code_header() {
    using huffstream::huffman_code;
    const auto message = bytes_of("abracadabra");
    const huffstream::byte_counts counts = huffstream::count_bytes(message);
    EXPECT(counts['a'] == 5);
    EXPECT(huffstream::entropy(counts) > 2.04 && huffstream::entropy(counts) < 2.05);

    const huffman_code code = huffman_code::from_counts(counts);
    EXPECT(code.size() == 5 && code.cost(counts) == 23 && huffman_code().size() == 0);
    EXPECT(code[std::byte{'b'}] == huffman_code::codeword{4, 3});
    EXPECT(to_string(code[std::byte{'b'}]) == "100");
    const huffman_code::node& leaf = code.tree()[code.tree()[0].children[0]];
    EXPECT(leaf.is_leaf() && leaf.symbol == std::byte{'a'});

    const huffstream::bit_sequence bits = code.encode(message);
    EXPECT(to_string(bits) == "01001110101011001001110");
    EXPECT(bits.size == 23 && bits.bytes.size() == 3);
    EXPECT(huffstream::parse_bits(to_string(bits)) == bits);
    const huffman_code::length_table lengths = code.lengths();
    EXPECT(text_of(huffman_code::from_lengths(lengths).decode(bits)) == "abracadabra");
    EXPECT_ERROR(invalid_argument, huffstream::parse_bits("2"))
}
