#include <doctest/doctest.h>

#include "model/line_codec.hpp"

namespace huffstream::model::lines {
namespace {

using test::joined;
using test::numbers_of;

TEST_CASE("each style extracts its own kind of value, wherever in a mask it falls") {
    line_codec codec;
    for (std::size_t indent = 0; indent < 70; ++indent) {
        const std::string spaces(indent, ' ');
        const auto extracted = [&](const char* text, style token_style) {
            return codec.templates_of(spaces + text, token_style).substr(indent);
        };
        CHECK(extracted("12:05:59,123 id=cafe1-beef blk_-7 10.0.0.1:8080 v2. end\n",
                        style::words) == "0 id=0 blk_-0 0:0 0. end\n");
        CHECK(extracted("{\"a name\": \"a value\"} \"open\nshut 5", style::quoted) ==
              "{\"a name\": \"0\"} \"0\nshut 01");
        CHECK(extracted("get /a/b.txt (lib-x:amd64) ok\n", style::fields) == "get 0 (0) ok\n");
        CHECK(extracted("at a.b(C_d) ok\n", style::names) == "at 0(0) ok\n");
    }
}

TEST_CASE("made-up logs come back exactly, in every style and context, planned or not") {
    line_codec codec;
    for (std::uint64_t seed = 1; seed <= 400; ++seed) {
        CAPTURE(seed);
        test::random_source random(seed);
        const numbers log =
            test::made_up_log(1 + random.below(seed % 20 == 0 ? 200'000 : 9000), seed);
        line_effort effort = random.below(2) == 0 ? quick : planned;
        effort.slot_context = static_cast<context>(random.below(3));
        codec.coded_size(log, every_style.at(random.below(every_style.size())), effort);
    }
}

TEST_CASE("any value may follow any other in a column") {
    // All pairs of strings of up to four bytes, from an alphabet with the edges of both radixes.
    std::vector<std::string> values{""};
    for (std::size_t i = 0; values[i].size() < 4; ++i) {
        for (const char next : std::string_view("0169:.")) {
            values.push_back(values[i] + next);
        }
    }
    line_codec codec;
    for (const std::string& base : values) {
        CAPTURE(base);
        codec.coded_size(
            joined(values.size(),
                   [&](std::size_t i) { return '"' + base + "\"\n\"" + values[i] + "\"\n"; }),
            style::quoted);
    }
}

TEST_CASE("numbers are exact at every width, and beyond 64 bits") {
    line_codec codec;
    for (std::size_t width = 1; width < 300; width += width < 24 ? 1 : 11) {
        const std::string nines(width, '9');
        const std::string zeros(width, '0');
        const std::array lines{nines,        '1' + zeros,       nines, zeros, '-' + nines,
                               nines + ".9", '1' + zeros + ".0"};
        codec.coded_size(joined(lines.size(), [&](std::size_t i) { return lines.at(i) + '\n'; }));
    }
    codec.coded_size(joined(3 * 64, [](std::size_t i) {
        return std::to_string((std::uint64_t{1} << i / 3) + i % 3 - 1) + "\nx\n0x\n";
    }));
    codec.coded_size(numbers_of("18446744073709551615\n0\n18446744073709551616\n1\n"));
}

TEST_CASE("every kernel writes the same payload, for any bytes and any length") {
    std::vector<numbers> blocks{test::to_numbers(test::random_bytes(70'000)), numbers(70'000, '7'),
                                numbers(70'000, '\n'), numbers(70'000, '"'),
                                joined(40'000, [](std::size_t) { return "1 "; })};
    for (std::size_t size = 1; size < 330; ++size) {
        blocks.push_back(test::made_up_log(size, size));
        blocks.emplace_back(size, '5');
    }
    for (std::uint64_t seed = 1; seed < 8; ++seed) {
        blocks.push_back(test::made_up_log(40'000, seed));
    }
    line_codec portable(kernels::portable);
    for (const kernels::kernel* kernel : kernels::available()) {
        CAPTURE(kernel->name);
        line_codec codec(*kernel);
        for (const numbers& block : blocks) {
            for (const style token_style : every_style) {
                codec.coded_size(block, token_style);
                REQUIRE((codec.encode(block, token_style, quick) ==
                         portable.encode(block, token_style, quick)));
            }
        }
    }
}

TEST_CASE("regular values cost next to nothing, and random ones little more than their bits") {
    constexpr std::size_t count = 8000;
    line_codec codec;
    test::random_source random(1);
    const auto bits_each = [&](auto&& value) {
        const numbers log = joined(count, [&](std::size_t i) { return "at " + value(i) + '\n'; });
        return 8.0 * static_cast<double>(codec.coded_size(log)) / count;
    };
    CHECK(bits_each([](std::size_t i) { return std::to_string(1'700'000'000'000 + 5000 * i); }) <
          0.2);
    CHECK(bits_each([](std::size_t i) {
              return test::padded(i / 3600, 2) + ':' + test::padded(i / 60 % 60, 2) + ':' +
                     test::padded(i % 60, 2);
          }) < 0.2);
    CHECK(bits_each([&](std::size_t) {
              return '4' + test::drawn("0123456789abcdef", 31, random);
          }) < 129);
    CHECK(bits_each([&](std::size_t) {
              const std::string id = std::to_string(random.next() >> 4);
              return id + " again " + id;
          }) < 61);
}

TEST_CASE("planning finds a column that depends on another") {
    test::random_source random(1);
    const numbers log = joined(5000, [&](std::size_t) {
        const std::size_t page = random.below(200);
        return "page " + std::to_string(page) + " has " + std::to_string(page * page * 7919) + '\n';
    });
    line_codec codec;
    CHECK(codec.coded_size(log, style::words, planned) < codec.coded_size(log) * 2 / 3);
    CHECK(codec.coded_size(log, style::words, estimated) < codec.coded_size(log) * 2 / 3);
}

TEST_CASE("ages and names beyond the reach of their symbols are written in other ways") {
    line_codec codec;
    codec.coded_size(joined(300'000, [](std::size_t i) {
        return (i % 290'000 < 9   ? "x"
                : i % 70'000 == 9 ? "y y"
                                  : "z") +
               std::to_string(i % 290'000) + '\n';
    }));
    const auto name = [](std::size_t i) {
        test::random_source letters(i);
        return test::drawn("abcdefghijklmnop", 12, letters);
    };
    // As many templates as may be, and more contexts than there may be columns.
    const auto line = [&](std::size_t i) { return name(i % max_templates) + " 5\n"; };
    codec.coded_size(joined(max_templates + 9, line));
    CHECK_FALSE(
        codec.encode(joined(max_templates + 1, [&](std::size_t i) { return name(i) + '\n'; }),
                     style::words, quick));
}

TEST_CASE("a block beyond the format's limits is declined") {
    line_codec codec;
    CHECK(codec.coded_size(numbers(max_pieces, '\n')) < 100);
    CHECK_FALSE(codec.encode(numbers(max_pieces + 1, '\n'), style::words, quick));
    const numbers values = joined(max_values / 4 + 1, [](std::size_t) { return "1 2 3 4\n"; });
    CHECK_FALSE(codec.encode(values, style::words, quick));
    test::random_source random(1);
    const numbers slots =
        joined(max_slots + 1, [&](std::size_t) { return test::drawn("+=", 1, random) + '1'; });
    CHECK_FALSE(codec.encode(slots, style::words, quick));
}

TEST_CASE("a damaged payload is refused or fills the block, and the decoder works afterwards") {
    line_codec codec;
    std::size_t refused = 0;
    for (std::uint64_t seed = 1; seed <= 30; ++seed) {
        test::random_source random(seed);
        const numbers log = test::made_up_log(6000, seed);
        const numbers payload = codec.encode(log, style::words, planned).value_or(numbers());
        for (int round = 0; round < 300; ++round) {
            const numbers forged = test::damaged(payload, random);
            refused +=
                test::refusal_of([&] { codec.decode(forged, log.size()); }) != "accepted" ? 1U : 0U;
        }
        CHECK((codec.decode(payload, log.size()) == log));
    }
    CHECK(refused > 4500);
}

}  // namespace
}  // namespace huffstream::model::lines
