#include <cstdio>
#include <fstream>
#include <sstream>
#include <string>

#include <doctest/doctest.h>

#include <huffstream/code.hpp>

#include "explain/explain.hpp"
#include "explain/listing_text.hpp"
#include "explain/listings.hpp"
#include "explain/view.hpp"
#include "frame/header.hpp"
#include "huffman/table.hpp"

#ifndef HUFFSTREAM_DOCS
#define HUFFSTREAM_DOCS "docs"
#endif

namespace huffstream::test {
namespace {

using explain::style;

constexpr std::array styles = {style::table, style::tree, style::dot, style::bits};

std::string explained(std::span<const std::byte> input, const explain::request& wanted,
                      std::size_t step = 100'000) {
    std::string text;
    const auto in_steps = [&](std::span<std::byte> out) {
        const std::size_t count =
            byte_source::memory(input).read(0, out.first(std::min(step, out.size())));
        input = input.subspan(count);
        return count;
    };
    explain::describe(byte_source::sequential(in_steps), wanted,
                      [&](std::string_view piece) { text += piece; });
    return text;
}

std::string explained(std::string_view plain, style wanted, const params& settings = {}) {
    return explained(to_bytes(plain), {wanted, false, settings});
}

std::string every_byte() {
    std::string text(2000, 'e');
    for (int value = 0; value < 256; ++value) {
        text += static_cast<char>(value);
    }
    return text;
}

bool graphviz_accepts(const std::string& graph) {
    // Any warning fails too.
    FILE* dot = popen("said=$(dot -Tcanon 2>&1 >/dev/null) && test -z \"$said\"", "w");
    REQUIRE(dot != nullptr);
    std::fputs(graph.c_str(), dot);
    return pclose(dot) == 0;
}

}  // namespace

TEST_CASE("the table gives each symbol's count, length and code, and the entropy") {
    const std::string text = explained("aaaabbcd", style::table);
    CHECK(contains(text,
                   "symbol     count  length  code\n"
                   "'a'            4       1  0\n"
                   "'b'            2       2  10\n"
                   "'c'            1       3  110\n"
                   "'d'            1       3  111\n"));
    CHECK(contains(text, "14 bits, 1.750 bits per byte; entropy 1.750\n"));
}

TEST_CASE("the tree shows every node's weight") {
    CHECK(contains(explained("aaaabbcd", style::tree),
                   "8\n"
                   "├─0─ 4  'a' = 0\n"
                   "└─1─ 4\n"
                   "     ├─0─ 2  'b' = 10\n"
                   "     └─1─ 2\n"
                   "          ├─0─ 1  'c' = 110\n"
                   "          └─1─ 1  'd' = 111\n"));
}

TEST_CASE("the listing gives the codes, then the message") {
    CHECK(explained("aaaabbcd", style::bits)
              .ends_with("'a'  0\n'b'  10\n'c'  110\n'd'  111\n"
                         "message (8 bytes):\n00001010110111\n"));
}

TEST_CASE("the manual's examples are what the command prints") {
    std::ostringstream manual;
    manual << std::ifstream(HUFFSTREAM_DOCS "/explain.md").rdbuf();
    for (const style wanted : {style::table, style::bits}) {
        CHECK(contains(manual.str(), explained("abracadabra", wanted)));
    }
    const std::string tree = explained("abracadabra", style::tree);
    const std::size_t start = tree.find("\n\n") + 2;
    CHECK(contains(manual.str(), tree.substr(start, tree.rfind("\n\n") - start)));
}

TEST_CASE("a large block shows the code in its frame's table, optimal or not") {
    const bytes plain = log_bytes(50'000);
    const bytes archive = compress(plain);
    huffman::code_lengths lengths{};
    huffman::read_table(as_numbers(archive).subspan(frame::header_size), lengths);
    const auto code = huffman_code::from_lengths(lengths);
    const std::string listing = explained(to_text(plain), style::bits);
    for (const std::byte symbol : std::span(plain).first(500)) {
        const std::string name = explain::left_aligned(explain::symbol_name(symbol), 5);
        CHECK(contains(listing, name + to_string(code[symbol]) + "\n"));
    }
}

TEST_CASE("only stored and run frames are said to use no code") {
    for (const style wanted : styles) {
        CHECK(contains(explained("ab", wanted), "uses no code, since"));
        CHECK(contains(explained(std::string(500, 'x'), wanted), "uses no code: it holds"));
        CHECK(!contains(explained(to_text(log_bytes(2000)), wanted), "no code"));
        CHECK(contains(explained("", wanted), "There is no data"));
    }
}

TEST_CASE("a model's frame shows the codes of its sequences") {
    const bytes plain = log_bytes(60'000);
    for (const int level : {2, 6}) {
        for (const style wanted : styles) {
            CHECK(contains(explained(to_text(plain), wanted, {.level = level}), "Sequence "));
        }
    }
}

TEST_CASE("an archive is explained like its plain input, in pieces of any size") {
    const bytes plain = log_bytes(9000);
    for (const int level : {1, 6}) {
        const params settings{.level = level, .block_size = 4096, .threads = 2};
        const bytes archive = compress(plain, settings);
        for (const style wanted : styles) {
            const std::string text = explained(plain, {wanted, false, settings}, 777);
            CHECK(contains(text, "Block 3: 808 bytes at offset 8192"));
            CHECK(explained(archive, {wanted, true, {}}, 1) == text);
        }
    }
}

TEST_CASE("blocks count on through joined archives") {
    bytes joined = compress(to_bytes("first"));
    append(joined, compress({}));
    append(joined, compress(to_bytes("second")));
    const std::string text = explained(joined, {style::table, true, {}});
    CHECK(contains(text, "Block 2: 6 bytes at offset 5"));
    CHECK(contains(text, "11 bytes in 2 blocks, an archive of " + std::to_string(joined.size())));
    CHECK(from_bits(explained(joined, {style::bits, true, {}})) == "firstsecond");
}

TEST_CASE("a listing gives back any bytes at any level") {
    const bytes random = random_bytes(5000);
    const bytes log = log_bytes(30'000);
    for (int level = min_level; level <= max_level; ++level) {
        for (const std::string& plain :
             {std::string(), std::string("0"), std::string("# 10\n0 1\n"), every_byte(),
              std::string(3000, '\0'), std::string(to_text(random)), std::string(to_text(log))}) {
            CAPTURE(level);
            const params settings{.level = level, .block_size = level % 2 == 0 ? 0U : 8192U};
            CHECK(from_bits(explained(plain, style::bits, settings)) == plain);
        }
    }
}

TEST_CASE("a listing that is cut inside its message is refused") {
    const std::string listing = explained("abracadabra", style::bits);
    for (std::size_t size = 1; size < listing.size() - 1; ++size) {
        // A bare label is how an empty message is typed.
        const std::string cut = listing.substr(0, size);
        if (!cut.ends_with("message") && !cut.ends_with("message ")) {
            CHECK_MESSAGE(error_of([&] { from_bits(cut); }), cut);
        }
    }
}

TEST_CASE("no byte of the input reaches the terminal raw") {
    for (const style wanted : {style::table, style::dot, style::bits}) {
        CHECK(std::ranges::all_of(explained(every_byte(), wanted), [](char shown) {
            return shown == '\n' || (shown >= ' ' && shown <= '~');
        }));
    }
}

TEST_CASE("Graphviz accepts the graph of any input") {
    const std::string graph = explained(every_byte(), style::dot);
    CHECK(contains(graph, R"([label="'\"': 1\n)"));
    CHECK(contains(graph, R"([label="'\\\\': 1\n)"));
    CHECK(contains(graph, R"([label="'&amp;': 1\n)"));
    CHECK(graphviz_accepts(graph));
    CHECK(graphviz_accepts(explained("", style::dot)));
    CHECK(graphviz_accepts(explained(std::string(3000, 'x'), style::dot, {.block_size = 1024})));
    CHECK(graphviz_accepts(explained(to_text(log_bytes(9000)), style::dot, {.level = 6})));
    CHECK(!graphviz_accepts(graph.substr(0, graph.size() - 2)));
}

TEST_CASE("a damaged frame is an error, and nothing of it is shown") {
    for (const int level : {1, 6}) {
        bytes archive = compress(log_bytes(9000), {.level = level});
        archive[archive.size() - 100] ^= std::byte{1};
        CHECK(fails_with(errc::corrupt, [&] {
            explain::describe(byte_source::memory(archive), {style::bits, true, {}},
                              [](auto) { FAIL("it was shown"); });
        }));
    }
}

TEST_CASE("a cut or foreign archive is an error") {
    const bytes archive = compress(log_bytes(900));
    const explain::request wanted{style::table, true, {}};
    CHECK(fails_with(errc::truncated, [&] { explained(std::span(archive).first(99), wanted); }));
    CHECK(fails_with(errc::truncated, [&] { explained({}, wanted); }));
    CHECK(fails_with(errc::not_an_archive, [&] { explained(log_bytes(900), wanted); }));
}

TEST_CASE("styles are found by their whole names") {
    CHECK(explain::style_named("dot") == style::dot);
    CHECK(explain::style_named("table") == style::table);
    CHECK(!explain::style_named("tab"));
}

}  // namespace huffstream::test
