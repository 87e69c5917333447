// Payloads put together by hand, from format-spec/lines.md, with its numbers spelled out.

#include <doctest/doctest.h>

#include <utility>

#include "kernels/select.hpp"
#include "model/byte_reader.hpp"
#include "model/line_samples.hpp"
#include "model/matches/match_encoder.hpp"
#include "model/model.hpp"
#include "model/raw_bits.hpp"

namespace huffstream::model {
namespace {

using test::numbers;
using test::numbers_of;

std::string decoded_bytes(const numbers& payload, std::size_t size) {
    static decoder reused(kernels::active());
    numbers block(size);
    const std::string refusal =
        test::refusal_of([&] { reused.decode(kind::lines, payload, block); });
    return refusal == "accepted" ? std::string(block.begin(), block.end()) : refusal;
}

struct field {
    std::uint64_t value;
    unsigned width;
};

/// By default: one piece, which is the literal `7` and a newline.
struct parts {
    std::string templates = "0\n";
    numbers pieces = {2};
    std::uint8_t piece_form = 0;
    numbers slots = {2};
    numbers keys = {0};
    numbers clusters = {0};
    numbers symbols = {1};  // All in one cluster.
    std::string literals = "7\n";
    std::vector<field> fields = {};

    [[nodiscard]] numbers payload() const {
        sequence_writer sequences(kernels::active());
        match_encoder matches(sequences);
        numbers out;
        const auto write_symbols = [&](const numbers& list, bool matched) {
            matched ? matches.encode(list, 2, out) : sequences.write(list, out);
        };
        write_varint(templates.size(), out);
        write_symbols(numbers_of(templates), true);
        write_varint(pieces.size(), out);
        out.push_back(piece_form);
        write_symbols(pieces, piece_form == 1);
        write_symbols(slots, false);
        out.insert(out.end(), keys.begin(), keys.end());
        write_symbols(clusters, false);
        write_symbols(symbols, !clusters.empty() && clusters[0] >= 128);
        write_varint(literals.size(), out);
        write_symbols(numbers_of(literals), true);
        bit_writer bits;
        for (const auto& [value, width] : fields) {
            bits.write(value, width);
        }
        out.insert(out.end(), bits.bytes().begin(), bits.bytes().end());
        return out;
    }
};

std::string decoded(const parts& forged, std::size_t size) {
    return decoded_bytes(forged.payload(), size);
}

/// What `symbol` makes of `base`, if that has `size` bytes. The decoder takes one path near the
/// block's end and another elsewhere, and they must agree.
std::string made_from(const std::string& base, std::uint8_t symbol, std::size_t size,
                      std::vector<field> fields = {}) {
    parts forged{.templates = "001",
                 .slots = {2, 0},
                 .symbols = {1, symbol},
                 .literals = base + '\n',
                 .fields = std::move(fields)};
    const std::string near_end = decoded(forged, base.size() + size);
    const std::string filler(1000, '~');
    forged.templates += filler + '1';
    forged.pieces = {2, 2};
    const std::string far_from_end = decoded(forged, base.size() + size + filler.size());
    CHECK(far_from_end.substr(0, far_from_end.find('~')) == near_end);
    return near_end.starts_with(base) ? near_end.substr(base.size()) : near_end;
}

TEST_CASE("the specification's example of the line model decodes, but no part of it") {
    constexpr char bytes[] =
        "\x12\x00\x12\x00"
        "0 job 0 up\n0 halt\n"
        "\x04\x00\x00\x02\x00\x02\x00"
        "\x00\x02\x02\x00"
        "\x00"
        "\x00\x00\x01"
        "\x00\x01\x00\x14\x00"
        "\x00\xA4\x03\x64"
        "\x09\x00\x09\x00"
        "10:59:58\n\x09";
    numbers payload = numbers_of({bytes, sizeof bytes - 1});
    CHECK(decoded_bytes(payload, 68) ==
          "10:59:58 job 7 up\n10:59:58 job 8 up\n11:00:40 halt\n11:00:40 job 7 up\n");
    CHECK(decoded_bytes(payload, 67) == "the pieces overrun the block");
    CHECK(decoded_bytes(payload, 69) == "the pieces do not fill the block");
    payload.back() = 0x29;
    CHECK(decoded_bytes(payload, 68) == "padding bits are not zero");
    payload.back() = 0x09;
    payload.push_back(0);
    CHECK(decoded_bytes(payload, 68) == "the payload has leftover bytes");
    for (payload.pop_back(); !payload.empty();) {
        payload.pop_back();
        CHECK(decoded_bytes(payload, 68) == "the payload ends early");
    }
}

TEST_CASE("steps turn a value's digits as the specification says") {
    CHECK(made_from("10:59:58", 20, 8, {{9, 5}}) == "11:00:40");
    CHECK(made_from("a:79", 3, 4) == "a:80");
    CHECK(made_from("99.8", 5, 5) == "100.1");
    CHECK(made_from("x", 14, 3) == "12x");
    CHECK(made_from("100.1", 55 + 21, 3, {{995 - 512, 9}}) == "0.5");
    CHECK(made_from("010.1", 55 + 1, 5) == "009.9");
    CHECK(made_from("104", 55 + 17, 3, {{58 - 32, 5}}) == "045");
    CHECK(made_from("0:00", 55, 4) == "a value steps below zero");
    CHECK(made_from(std::string(255, '9'), 3, 256) == "a value is too long");
    CHECK(made_from("7", 2, 2) == "a column repeats a step before its first");
    CHECK(decoded({.pieces = {2, 0, 0, 0}, .symbols = {1, 56, 160, 2}}, 8) == "7\n5\n3\n1\n");
}

TEST_CASE("numbers, hexadecimal digits and recalls are made as the specification says") {
    CHECK(made_from("ab", 157, 1) == "0");
    CHECK(made_from("ab", 232, 20, {{0xFFFFFFFF, 32}, {0x7FFFFFFF, 31}}) == "18446744073709551615");
    CHECK(made_from("x1-aF", 233, 5, {{0xCB, 8}}) == "xc-bF");
    CHECK(made_from("12-aF", 242, 5, {{0xCB, 8}}) == "1C-aB");
    CHECK(made_from("ab", 99, 2) == "ab");
    CHECK(made_from("ab", 129, 2) == "ab");
    CHECK(made_from("ab", 100, 2) == "a recall reaches before the first value");
    CHECK(made_from("ab", 130, 2) == "a recall reaches before the first value");
    CHECK(made_from("ab", 249, 2) == "a symbol has no meaning");
    CHECK(decoded({.symbols = {0}, .literals = ""}, 1) == "\n");
}

TEST_CASE("a key makes the base what the column held when the key was last the same") {
    parts by_template{.templates = "a0\nb0\n",
                      .pieces = {2, 2, 3, 4},
                      .slots = {2, 0},
                      .keys = {1, 0, 0},
                      .symbols = {158, 165, 0, 3},
                      .literals = ""};
    CHECK(decoded(by_template, 12) == "a1\nb8\na1\nb9\n");
    by_template.piece_form = 1;
    by_template.clusters = {200};
    CHECK(decoded(by_template, 12) == "a1\nb8\na1\nb9\n");
    const parts by_column{.templates = "0=0\n",
                          .pieces = {2, 0, 0},
                          .slots = {2, 2},
                          .keys = {1, 1, 1},
                          .clusters = {0, 0},
                          .symbols = {158, 159, 158, 162, 165, 0},
                          .literals = ""};
    CHECK(decoded(by_column, 12) == "1=5\n2=8\n1=5\n");
}

TEST_CASE("a line model payload that breaks a rule is refused with the cause") {
    REQUIRE(decoded(parts{}, 2) == "7\n");
    CHECK(decoded({.templates = ""}, 2) == "the last template has no end");
    CHECK(decoded({.templates = "0\nx"}, 2) == "the last template has no end");
    CHECK(decoded({.templates = "0\nab\n"}, 2) == "a count is too large");
    CHECK(decoded({.templates = "0\n\n"}, 2) == "a template is never used");
    CHECK(decoded({.pieces = {}}, 2) == "a template is never used");
    CHECK(decoded({.pieces = {2, 0, 0}}, 2) == "a count is too large");
    CHECK(decoded({.piece_form = 2}, 2) == "a count is too large");
    CHECK(decoded({.pieces = {255}}, 2) == "a symbol has no meaning");
    for (const numbers& pieces : std::vector<numbers>{{0}, {2, 2}, {2, 4}, {2, 228}}) {
        CHECK(decoded({.pieces = pieces}, 2) == "a template or column does not exist");
    }
    CHECK(decoded({.templates = "000\n"}, 2) == "there are too many values");
    CHECK(decoded({.slots = {3}}, 2) == "a template or column does not exist");
    CHECK(decoded({.keys = {2, 0, 0, 0, 0}}, 2) == "a count is too large");
    CHECK(decoded({.keys = {1, 1, 0}}, 2) == "a template or column does not exist");
    CHECK(decoded({.keys = {1, 0, 2}}, 2) == "a count is too large");
    CHECK(decoded({.literals = "7"}, 2) == "the literals run out");
    CHECK(decoded({.literals = "7\n\n"}, 2) == "literals are left over");
    CHECK(decoded({.literals = "1234\n"}, 2) == "a count is too large");
    CHECK(decoded({.literals = std::string(256, '7') + '\n'}, 257) == "a value is too long");
}

TEST_CASE("the line model's limits hold in the largest block") {
    constexpr std::size_t size = 1 << 24;
    const auto slots = [](std::size_t count) { return std::string(count, '0') + '\n'; };
    CHECK(decoded({.templates = std::string(65537, '\n')}, size) ==
          "there are too many templates or slots");
    CHECK(decoded({.templates = slots((1 << 18) + 1)}, size) ==
          "there are too many templates or slots");
    CHECK(decoded({.templates = slots(16385), .slots = numbers(16385, 2)}, size) ==
          "a template or column does not exist");
    CHECK(decoded({.templates = slots(1 << 18), .pieces = {2, 0, 0, 0, 0, 0, 0, 0, 0}}, size) ==
          "there are too many values");
    CHECK(decoded({.pieces = numbers((1 << 21) + 1, 0)}, size) == "a count is too large");
    CHECK(decoded_bytes(numbers{0x81, 0x80, 0x80, 0x02}, size) == "a count is too large");
}

}  // namespace
}  // namespace huffstream::model
