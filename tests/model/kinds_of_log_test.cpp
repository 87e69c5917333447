// Each kind of log that the line model has a way for, beside what it would take without.

#include <doctest/doctest.h>

#include <huffstream/huffstream.hpp>

#include "model/line_codec.hpp"

namespace huffstream::model::lines {
namespace {

using test::joined;

numbers as_utf16(const numbers& text, bool big_endian) {
    numbers wide(2 * text.size());
    for (std::size_t i = 0; i < text.size(); ++i) {
        wide[2 * i + (big_endian ? 1 : 0)] = text[i];
    }
    return wide;
}

std::size_t archive_size(const numbers& log, int level) {
    const auto plain = std::as_bytes(std::span(log));
    const auto archive = compress(plain, {.level = level});
    REQUIRE(std::ranges::equal(decompress(archive), plain));
    return archive.size();
}

std::string clock_at(std::size_t seconds) {
    return test::padded(seconds / 3600, 2) + ':' + test::padded(seconds / 60 % 60, 2) + ':' +
           test::padded(seconds % 60, 2);
}

std::string word_for(std::size_t seed) {
    test::random_source letters(seed);
    return test::drawn("abcdefghijklmnopqrstuvwxyz", 4 + letters.below(12), letters);
}

/// Suites that each run most of the same tests.
numbers test_transcript(std::size_t lines) {
    test::random_source random(3);
    std::size_t place = 0;
    return joined(lines, [&](std::size_t) {
        place += 1 + random.below(3);
        return "tests/" + word_for(place / 900) + ".py::test_" + word_for(1000 + place % 900) +
               "_on_cpu PASSED\n";
    });
}

TEST_CASE("a zone after a time costs next to nothing") {
    test::random_source random(1);
    std::size_t now = 0;
    const numbers zoned = joined(4000, [&](std::size_t) {
        return "t=" + clock_at(now += 1 + random.below(15)) + "-0700 ok\n";
    });
    line_codec codec;
    CHECK(codec.coded_size(zoned, style::words, with_cuts) < 4000 * 42 / 80 + 100);
    CHECK(codec.coded_size(zoned) > 4000 * 15 / 8);
}

TEST_CASE("fractions of varying length are numbers") {
    test::random_source random(1);
    const numbers log = joined(4000, [&](std::size_t) {
        return "done 0." +
               std::to_string(1 + random.below(random.below(2) == 0 ? 999'999 : 9'999'999)) + '\n';
    });
    line_codec codec;
    CHECK(codec.coded_size(log, style::words, with_cuts) < codec.coded_size(log) * 9 / 10);
}

TEST_CASE("names are cut where they differ from their neighbours") {
    const numbers log = test_transcript(6000);
    line_codec codec;
    CHECK(codec.coded_size(log, style::names, with_cuts) <
          codec.coded_size(log, style::names) * 2 / 3);
}

TEST_CASE("a transcript is smaller from level 4 up") {
    const numbers log = test_transcript(24'000);
    CHECK(archive_size(log, 4) < archive_size(log, 3) * 3 / 4);
}

TEST_CASE("optional fields are pieces of their own") {
    line_codec codec;
    CHECK(codec.templates_of("{\"a\":1,\"b\":\"x, y\", \"c\":2} so k=3 l=4\n", style::pairs) ==
          "{\"a\":01,\"b\":\"x, y\"1, \"c\":0} so1 k=01 l=0\n");
    test::random_source random(1);
    const numbers log = joined(3000, [&](std::size_t i) {
        std::string line = "{\"n\":" + std::to_string(i);
        for (std::size_t field = 0; field < 20; ++field) {
            line += random.below(2) == 0 ? ",\"" + word_for(field) + "\":true" : "";
        }
        return line + "}\n";
    });
    CHECK(archive_size(log, 4) < archive_size(log, 3) * 3 / 4);
    CHECK(archive_size(as_utf16(log, false), 4) < archive_size(log, 4) * 5 / 4);
}

TEST_CASE("a date in words is a value, wherever in a mask it falls") {
    line_codec codec;
    codec.form.has_dates_in_words = true;
    for (std::size_t indent = 0; indent < 70; ++indent) {
        const std::string line = "\n[Mon Nov  1 08:53:20] was got 4\n";
        CHECK(codec.templates_of(std::string(indent, ' ') + line, style::words).substr(indent) ==
              "\n[0  0 0] was got 0\n");
    }
    CHECK(form_of(joined(99, [](std::size_t) {
              return "[Mon Nov 21 08:53:20] up\n";
          }))->has_dates_in_words);
    CHECK_FALSE(form_of(joined(99, [](std::size_t) {
                    return "Nov 21 08:53:20 up\n";
                }))->has_dates_in_words);
}

TEST_CASE("UTF-16 takes little more than UTF-8, in either byte order and from an odd byte") {
    test::random_source random(1);
    std::size_t now = 0;
    const numbers log = joined(6000, [&](std::size_t i) {
        return clock_at(now += random.below(3)) + " job " + std::to_string(10'000 + i) + ' ' +
               word_for(random.below(20)) + "\r\n";
    });
    for (const int level : {3, 6, 9}) {
        const std::size_t limit = archive_size(log, level) * 13 / 10;
        numbers wide = as_utf16(log, false);
        CHECK(archive_size(wide, level) < limit);
        CHECK(archive_size(as_utf16(log, true), level) < limit);
        wide.erase(wide.begin());
        CHECK(archive_size(wide, level) < limit);
    }
}

TEST_CASE("any bytes come back exactly when they are taken for UTF-16") {
    line_codec codec;
    for (std::uint64_t seed = 1; seed <= 200; ++seed) {
        CAPTURE(seed);
        test::random_source random(seed);
        numbers log = as_utf16(
            test::made_up_log(1 + random.below(seed % 20 == 0 ? 40'000 : 900), seed), false);
        for (std::size_t count = random.below(log.size() / 4 + 1); count != 0; --count) {
            log[random.below(log.size())] =
                static_cast<std::uint8_t>(test::drawn("01\n\"a:", 1, random)[0]);
        }
        log.resize(log.size() - seed % 2);
        codec.form = {static_cast<characters>(1 + random.below(2)), random.below(2) == 0};
        codec.coded_size(log, every_style.at(random.below(every_style.size())), with_cuts);
    }
}

TEST_CASE("cut columns come back exactly, with empty parts and with keys") {
    line_codec codec;
    for (std::uint64_t seed = 1; seed <= 60; ++seed) {
        CAPTURE(seed);
        test::random_source random(seed);
        const numbers log = joined(700, [&](std::size_t i) {
            const std::string folder = "some/long/" + word_for(i / 50) + '/';
            const std::array usual = {
                std::to_string(1000 + 7 * i) + "-000", folder + word_for(i) + ".o",
                "0." + std::to_string(random.next() >> (30 + random.below(9)))};
            const std::array odd = {std::string("5"), folder, std::string("0."), std::string("a.b"),
                                    std::string(300, '7')};
            std::string line;
            for (const std::string& value : usual) {
                line += (random.below(40) == 0 ? odd.at(random.below(odd.size())) : value) + ' ';
            }
            line.back() = '\n';
            return line;
        });
        const numbers start(log.begin(), log.end() - static_cast<std::ptrdiff_t>(random.below(9)));
        CHECK(codec.coded_size(start, style::names, with_cuts) <
              codec.coded_size(start, style::names));
        codec.coded_size(start, style::names, planned);
    }
}

}  // namespace
}  // namespace huffstream::model::lines
