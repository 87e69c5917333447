#include <algorithm>
#include <string>

#include <doctest/doctest.h>

#include <huffstream/code.hpp>
#include <huffstream/huffstream.hpp>

#include "frame/header.hpp"
#include "huffman/table.hpp"
#include "support/samples.hpp"

namespace huffstream::test {
namespace {

byte_counts textbook_counts() {
    byte_counts counts{};
    std::ranges::copy(std::array{5U, 9U, 12U, 13U, 16U, 45U}, counts.begin() + 'a');
    return counts;
}

huffman_code code_for(std::span<const std::byte> message) {
    return huffman_code::from_counts(count_bytes(message));
}

/// Checks each leaf's path against its codeword, and returns the index after the subtree.
std::size_t walk(const huffman_code& code, std::size_t index, const std::string& path) {
    const huffman_code::node& node = code.tree()[index];
    if (node.is_leaf()) {
        CHECK(to_string(code[node.symbol]) == path);
        return index + 1;
    }
    REQUIRE(node.children[0] == index + 1);
    REQUIRE(node.children[1] == walk(code, index + 1, path + "0"));
    return walk(code, node.children[1], path + "1");
}

}  // namespace

TEST_CASE("the textbook's counts give lengths 4, 4, 3, 3, 3, 1 and 224 bits") {
    const auto code = huffman_code::from_counts(textbook_counts());
    const auto lengths = code.lengths();
    CHECK(std::ranges::equal(std::span(lengths).subspan('a', 6), std::array{4, 4, 3, 3, 3, 1}));
    CHECK(code.size() == 6);
    CHECK(code.cost(textbook_counts()) == 224);
    CHECK(entropy(textbook_counts()) == doctest::Approx(2.21988));
}

TEST_CASE("a message becomes its symbols' codewords in order, the first bit highest") {
    const auto code = huffman_code::from_counts(textbook_counts());
    std::string expected;
    for (const std::byte symbol : to_bytes("facade")) {
        expected += to_string(code[symbol]);
    }
    const bit_sequence bits = code.encode(to_bytes("facade"));
    CHECK(to_string(bits) == expected);
    CHECK(bits == parse_bits(expected));
    CHECK(parse_bits("100000001").bytes == bytes{std::byte{0x80}, std::byte{0x80}});
}

TEST_CASE("any message round-trips, within a bit a byte of its entropy") {
    for (std::size_t symbols = 2; symbols <= 256; ++symbols) {
        const bytes message = skewed_bytes(2000 + symbols, symbols, symbols);
        const auto code = code_for(message);
        const bit_sequence bits = code.encode(message);
        const double rate = static_cast<double>(bits.size) / static_cast<double>(message.size());
        CHECK(rate >= entropy(count_bytes(message)));
        CHECK(rate < entropy(count_bytes(message)) + 1);
        CHECK(huffman_code::from_lengths(code.lengths()).decode(bits) == message);
        CHECK(walk(code, 0, "") == code.tree().size());
    }
}

TEST_CASE("a frame holds this code or, for a large block, one at most 0.2% longer") {
    for (const bytes& block : {log_bytes(50'000), skewed_bytes(90'000, 256), log_bytes(900),
                               skewed_bytes(32'767, 200)}) {
        const bytes archive = compress(block);
        const byte_view numbers = as_numbers(archive);
        REQUIRE(frame::read_header(numbers.first<frame::header_size>(), 0).kind ==
                frame::kind::huffman);
        huffman::code_lengths lengths{};
        huffman::read_table(numbers.subspan(frame::header_size), lengths);
        const byte_counts counts = count_bytes(block);
        const std::uint64_t best = code_for(block).cost(counts);
        CHECK((block.size() >= 32'768 || code_for(block).lengths() == lengths));
        CHECK(huffman_code::from_lengths(lengths).cost(counts) <= best + best / 500);
    }
}

TEST_CASE("Fibonacci counts beyond 32 bits get codewords of at most 15 bits") {
    byte_counts counts{1, 1};
    bytes message{std::byte{0}, std::byte{1}};
    for (std::size_t i = 2; i < 70; ++i) {
        counts[i] = counts[i - 1] + counts[i - 2];
        message.push_back(static_cast<std::byte>(i));
    }
    const auto code = huffman_code::from_counts(counts);
    CHECK(std::ranges::max(code.lengths()) == huffman_code::max_length);
    CHECK(code.decode(code.encode(message)) == message);
}

TEST_CASE("256 equal counts give 8 bits each") {
    byte_counts counts;
    counts.fill(7);
    const auto code = huffman_code::from_counts(counts);
    CHECK(std::ranges::count(code.lengths(), 8) == 256);
    CHECK(code.tree().size() == 511);
    CHECK(entropy(counts) == 8);
}

TEST_CASE("a lone symbol has the codeword 0") {
    for (const bytes& message : {to_bytes("zzz"), bytes(3)}) {
        const auto code = code_for(message);
        CHECK(code.size() == 1);
        CHECK(to_string(code.encode(message)) == "000");
        CHECK(huffman_code::from_lengths(code.lengths()).decode(parse_bits("000")) == message);
        CHECK(fails_with(errc::corrupt, [&] { return code.decode(parse_bits("01")); }));
        CHECK(entropy(count_bytes(message)) == 0);
    }
}

TEST_CASE("the code of no symbols takes only the empty message") {
    for (const auto& code : {huffman_code(), code_for({}), huffman_code::from_lengths({})}) {
        CHECK(code.size() == 0);
        CHECK(code.tree().empty());
        CHECK(code.encode({}) == bit_sequence{});
        CHECK(code.decode({}).empty());
        CHECK(fails_with(errc::invalid_argument, [&] { return code.encode(to_bytes("a")); }));
        CHECK(fails_with(errc::corrupt, [&] { return code.decode(parse_bits("0")); }));
    }
    CHECK(entropy({}) == 0);
}

TEST_CASE("lengths of no complete code are refused") {
    using table = huffman_code::length_table;
    for (const table& lengths : {table{1, 1, 1}, table{1, 2}, table{2}, table{2, 2},
                                 table{1, 1, 16}, table{255, 1}, table{1, 1, 15}}) {
        CHECK(fails_with(errc::invalid_argument, [&] { huffman_code::from_lengths(lengths); }));
    }
}

TEST_CASE("counts that could overflow are refused") {
    constexpr std::uint64_t half = std::uint64_t{1} << 55;
    CHECK(huffman_code::from_counts({half, half - 1}).size() == 2);
    for (const byte_counts& counts : {byte_counts{half, half}, byte_counts{2, ~std::uint64_t{0}}}) {
        CHECK(fails_with(errc::invalid_argument, [&] { huffman_code::from_counts(counts); }));
    }
}

TEST_CASE("bad bits and unknown symbols are refused") {
    const auto code = huffman_code::from_counts(textbook_counts());
    CHECK(fails_with(errc::truncated, [&] { return code.decode(parse_bits("01")); }));
    CHECK(fails_with(errc::invalid_argument, [&] { return code.decode({bytes(1), 9}); }));
    CHECK(fails_with(errc::invalid_argument, [&] { return code.encode(to_bytes("fez")); }));
    CHECK(fails_with(errc::invalid_argument, [] { to_string(bit_sequence{bytes(1), 9}); }));
    CHECK(fails_with(errc::invalid_argument, [] { parse_bits("012"); }));
}

}  // namespace huffstream::test
