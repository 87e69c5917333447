#include <string>
#include <utility>
#include <vector>

#include <doctest/doctest.h>

#include "explain/listings.hpp"

namespace huffstream::test {
namespace {

using namespace std::string_literals;

void check_gives(const std::string& listing, const std::string& data) {
    CAPTURE(listing);
    CHECK(from_bits(listing) == data);
    CHECK(from_bits(listing, 1) == data);
}

void check_refused(const std::string& listing, const std::string& reason) {
    CAPTURE(listing.substr(0, 200));
    const auto thrown = error_of([&] { from_bits(listing); });
    REQUIRE(thrown);
    CHECK(thrown->code() == errc::invalid_argument);
    CHECK_MESSAGE(contains(thrown->what(), reason), std::string(thrown->what()));
}

std::string utf16(std::u16string_view text, bool little_endian) {
    std::string result;
    for (const char16_t unit : text) {
        const auto low = static_cast<char>(unit);
        const auto high = static_cast<char>(unit >> 8U);
        result += little_endian ? std::string{low, high} : std::string{high, low};
    }
    return result;
}

}  // namespace

TEST_CASE("a table may be typed in any common way") {
    for (const char* listing : {
             "'a' 0\n'b' 10\n'c' 11\nmessage (4 bytes):\n010110\n",
             "a 0\nb 10\nc 11\n010110",
             "a: 0\nb: 10\nc: 11\n\nMessage: 0 10 11 0\n",
             "a=0, b=10, c=11\nencoded bits = 010\n110\n",
             "  a -> 0\n  b => 10\n  c \u2192 11\n\n  0 10 11 0\n",
             "Symbol\tCode\n------\t----\na\t0\nb\t10\nc\t11\n0,10,11,0\n",
             "| char | code |\n|---|---|\n| a | 0 |\n| b | 10 |\n| c | 11 |\n\n0|10|11|0\n",
             "\"a\",\"0\",\n\"b\",\"10\",\n\"c\",\"11\",\n,,\n\"010110\",,\n",
             "\u2018a\u2019\u00A00\n\u201Cb\u201D 10\n0x63 11\n010110\n",
             "# mine\na 0  # common\n// rare\nb 10\nc 11\n010 # ab\n# 111\n110\n",
             "\xEF\xBB\xBF\r\n\r\na 0 \r\n\r\nb 10\r\nc 11\r\n \r\n010\r\n\r\n110\r\n\r\n",
             "```text\na 0\nb 10\nc 11\n\"message\",\"010110\"\n```\n",
             "a 0\rb 10\rc 11\r010110\r",
         }) {
        check_gives(listing, "abca");
    }
}

TEST_CASE("UTF-16 with a byte-order mark is read in both byte orders") {
    for (const bool little_endian : {true, false}) {
        check_gives(utf16(u"\uFEFFa 0\r\n\u00E9 10\r\n\U0001F600 11\r\n01011", little_endian),
                    "a\u00E9\U0001F600");
    }
}

TEST_CASE("any byte or character can be a symbol") {
    const std::vector<std::pair<std::string, std::string>> spellings = {
        {"' '", " "},      {"space", " "}, {"SP", " "},          {"\\n", "\n"},   {"'\\n'", "\n"},
        {"newline", "\n"}, {"'\\''", "'"}, {"'''", "'"},         {"'", "'"},      {"\"", "\""},
        {"\\", "\\"},      {"'\\'", "\\"}, {"'\\\\'", "\\"},     {"0x00", "\0"s}, {"\\xff", "\xFF"},
        {"#", "#"},        {":", ":"},     {",", ","},           {"|", "|"},      {"-", "-"},
        {"0", "0"},        {"1", "1"},     {"\u20AC", "\u20AC"}, {"X", "X"}};
    for (const auto& [spelling, symbol] : spellings) {
        check_gives(spelling + " 1\nz 0\n101\n", std::string(symbol).append("z").append(symbol));
        check_gives("z: 0\n" + spelling + ": 1\n01\n", "z" + symbol);
    }
}

TEST_CASE("two codes on a line are a message, not the symbol 0") {
    check_gives("a 0\nb 10\n0 10\n", "ab");
    check_gives("a 0\nb 10\n0 11\n0 11\n", "a0");
}

TEST_CASE("a code need not be canonical, complete or short") {
    const std::string deep(200, '1');
    check_gives("x 0101\ny " + deep + "\n" + deep + "0101", "yx");
}

TEST_CASE("each block has its own code") {
    check_gives("a 0\nb 1\n01\nblock\na 1\nc 0\n01\nBlock 3:\nd 11\nmessage: 11", "abcad");
}

TEST_CASE("an empty message gives nothing, and an empty listing is refused") {
    check_gives("message:", "");
    check_gives("a 0\nmessage (0 bytes):\n", "");
    for (const char* listing : {"", "\n", "# nothing\n", "Symbol,Code\n"}) {
        check_refused(listing, "the listing is empty");
    }
}

TEST_CASE("a letter may have its accent as a character of its own") {
    check_gives("e\u0301 0\ne 1\n01", "e\u0301e");
}

TEST_CASE("an endless line of bits is delivered as it comes") {
    std::size_t delivered = 0;
    explain::listing_parser parser([&](auto piece) { delivered += piece.size(); });
    parser.write(to_bytes("# " + std::string(100'000, 'x') + "\na 0\nb 1\nmessage: "));
    parser.write(bytes(std::size_t{3} << 20, std::byte{'1'}));
    CHECK(delivered >= std::size_t{2} << 20);
    parser.finish();
    CHECK(delivered == std::size_t{3} << 20);
}

TEST_CASE("a code that is a prefix of another is refused, naming both") {
    check_refused("a 0\nb 10\nc 101\n0",
                  "line 3: the code 10 of 'b' (line 2) is a prefix of the code 101 of 'c'");
    check_refused("a 0\r\nc 101\r\n\r\nb 10\r\n0",
                  "line 4: the code 10 of 'b' is a prefix of the code 101 of 'c' (line 2)");
    check_refused("a 0\nb 10\n1 100\n010", "is a prefix of the code 100 of '1'");
    check_refused("a 01\nb 01\n01", "line 2: 'b' and 'a' (line 1) have the same code, 01");
}

TEST_CASE("leftover bits are refused, and none of the block is delivered") {
    const std::string listing = "a 0\nb 110\nc 111\n0110\n11\n\n";
    check_refused(listing, "line 5: the message ends inside a code, with 2 leftover bits: 11");
    explain::listing_parser parser([](auto) { FAIL("data was delivered"); });
    CHECK(error_of([&] { feed(parser, to_bytes(listing), 1); }));
    check_refused("a 0\nb 11\n01\nblock\nc 1\n1", "line 3: the message ends inside a code");
}

TEST_CASE("other faults name their line and cause") {
    check_refused("a 0\na 1\n0", "line 2: 'a' already has a code, on line 1");
    check_refused("a 0\nb 11\n0010", "line 3: no code begins with 10");
    check_refused("a 0\nb 1\n0120", "line 3: the message holds '2', which is neither 0 nor 1");
    check_refused("a 0\nb 1\n01\x1B[0m", "holds 0x1B");
    check_refused("a 0\nb 1\n01\xC3", "holds a byte that is not UTF-8");
    check_refused("a 0\nb 1\n", "line 2: no message of 0s and 1s follows");
    check_refused("0101\n", "line 1: the symbols and their codes must come before");
    check_refused("a 0\nab 1\n0", "line 2: expected a symbol and its code");
    check_refused("a 5 0\n0", "line 1: expected a symbol and its code");
    check_refused("a 0\n0\nb 1\n1", "line 3: a code follows the message that began on line 2");
    check_refused("a 0\nmessage: 0\nmessage: 0", "line 3: a second message");
    check_refused("a 0\nmessage (3 bytes):\n00", "line 2: the message has 2 bytes, not 3");
    check_refused("a 0\nmessage (99999999999999999999 bytes):\n0", "line 2: expected a size");
    check_refused("a: 0\n : 1\n01", "line 2: the symbol could be a space or ':'");
    check_refused("a 0\n\xE9 1\n01", "line 2: the symbol is not UTF-8");
    check_refused("a " + std::string(257, '0') + "\n0", "longer than 256 bits");
    check_refused(std::string(100'000, ' ') + "a 0\n0", "line 1: the line is too long");
}

}  // namespace huffstream::test
