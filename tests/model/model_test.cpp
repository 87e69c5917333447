#include "model/model.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <set>

#include "kernels/select.hpp"
#include "model/line_samples.hpp"

namespace huffstream::model {
namespace {

using test::joined;
using test::numbers;
using test::to_numbers;

struct coded {
    kind model;
    numbers payload;

    bool operator==(const coded&) const = default;
};

/// Checks the round trip.
coded encode(encoder& with, const numbers& block, int level) {
    static decoder reused(kernels::active());
    numbers payload(2 * block.size() + 100);
    const encoding result = with.encode(block, level, payload).value_or(encoding{});
    payload.resize(result.size);
    numbers back(block.size());
    reused.decode(result.model, payload, back);
    REQUIRE((back == block));
    return {result.model, payload};
}

coded encode(const numbers& block, int level) {
    static encoder reused(kernels::active());
    return encode(reused, block, level);
}

numbers prose(std::size_t lines) {
    test::random_source random(1);
    return joined(8 * lines, [&](std::size_t i) {
        test::random_source word(random.below(300));
        return test::drawn("etaoinshr", 2 + word.below(7), word) + (i % 8 == 7 ? '\n' : ' ');
    });
}

TEST_CASE("logs go to the line model from level 3 up, and other data to the match model") {
    const numbers log = to_numbers(test::log_bytes(100'000));
    const coded as_matches = encode(log, 2);
    CHECK(as_matches.model == kind::matches);
    for (int level = 3; level <= 9; ++level) {
        CAPTURE(level);
        const coded as_lines = encode(log, level);
        CHECK(as_lines.model == kind::lines);
        CHECK(as_lines.payload.size() < as_matches.payload.size() * 3 / 4);
        CHECK(encode(to_numbers(test::random_bytes(20'000)), level).model == kind::matches);
    }
    CHECK(encode(log, 9).payload.size() < encode(log, 3).payload.size());
    CHECK(encode(prose(1000), 6).payload.size() <= encode(prose(1000), 2).payload.size());
}

TEST_CASE("a run of zeros does not keep a log from the line model") {
    numbers log = to_numbers(test::log_bytes(100'000));
    std::fill_n(log.begin(), 4096, 0);
    CHECK(encode(log, 6).model == kind::lines);
}

TEST_CASE("quoted strings become values where they would multiply the templates") {
    test::random_source random(1);
    const auto one_of = [&random](std::size_t count) {
        test::random_source letters(count + random.below(count));
        return '"' + test::drawn("abcdefgh ", 40, letters) + "\" ";
    };
    constexpr std::size_t lines = 5000;
    const numbers log = joined(lines, [&](std::size_t i) {
        std::string line = std::to_string(i) + ' ' + one_of(16);
        line += one_of(32);
        return line + one_of(64) + '\n';
    });
    const coded result = encode(log, 6);
    CHECK(result.model == kind::lines);
    // The three choices hold 15 bits.
    CHECK(result.payload.size() < lines * 25 / 8);
}

TEST_CASE("the payload depends on the block and the level alone") {
    for (std::uint64_t seed = 1; seed <= 16; ++seed) {
        const numbers log = test::made_up_log(seed * 5000, seed);
        const int level = 2 + static_cast<int>(seed % 8);
        for (const kernels::kernel* kernel : kernels::available()) {
            encoder fresh(*kernel);
            CHECK((encode(fresh, log, level) == encode(log, level)));
        }
    }
}

TEST_CASE("samples stay inside a block that is shorter than they could be") {
    // Bytes after the block that call for another style would change the payload, if seen.
    test::random_source random(1);
    const numbers log = test::made_up_log(20'000, 3);
    numbers followed = joined(5000, [&](std::size_t) {
        test::random_source letters(random.below(9));
        return "/" + test::drawn("ab/", 30, letters) + (random.below(4) == 0 ? '\n' : ' ');
    });
    followed.insert(followed.begin(), log.begin(), log.end());
    encoder models(kernels::active());
    for (int level = 3; level <= 9; ++level) {
        numbers payload(log.size());
        const auto result = models.encode(byte_view(followed).first(log.size()), level, payload);
        payload.resize(result.value_or(encoding{}).size);
        CHECK((payload == encode(log, level).payload));
    }
}

TEST_CASE("awkward blocks come back exactly at every level") {
    test::random_source random(1);
    const numbers log = to_numbers(test::log_bytes(30'000));
    const std::vector<numbers> blocks{
        joined(log.size(),
               [&](std::size_t i) {
                   return std::string{static_cast<char>(log[i]), 0};
               }),
        joined(log.size(),
               [&](std::size_t i) { return log[i] == '\n' ? '\r' : static_cast<char>(log[i]); }),
        joined(30'000, [&](std::size_t) { return std::to_string(random.below(100)) + ','; }),
        joined(30'000, [&](std::size_t) { return test::drawn("\n\n1\"\xC3", 1, random); }),
        prose(1000),
    };
    for (int level = 2; level <= 9; ++level) {
        CAPTURE(level);
        for (const numbers& block : blocks) {
            encode(block, level);
        }
        for (const std::size_t size : {1U, 2U, 511U, 512U, 513U, 16'383U, 16'384U, 16'385U}) {
            encode(to_numbers(test::log_bytes(size)), level);
        }
    }
}

TEST_CASE("the largest block goes to the line model, and a million columns to the match model") {
    CHECK(encode(to_numbers(test::log_bytes(std::size_t{1} << 24)), 3).model == kind::lines);
    test::random_source random(1);
    const numbers columns =
        joined(1'000'000, [&](std::size_t) { return std::to_string(random.below(100)) + ','; });
    CHECK(encode(columns, 3).model == kind::matches);
}

TEST_CASE("a payload that does not fit is not written") {
    const numbers log = to_numbers(test::log_bytes(5000));
    encoder models(kernels::active());
    numbers out(encode(log, 6).payload.size());
    CHECK(models.encode(log, 6, out));
    out.pop_back();
    CHECK_FALSE(models.encode(log, 6, out));
}

TEST_CASE("an observer sees the line model's codes by name") {
    const numbers log = to_numbers(test::log_bytes(100'000));
    std::set<std::string> names;
    const huffman::observer on_sequence = [&names](std::string_view name, const auto&, byte_view) {
        names.emplace(name);
    };
    numbers back(log.size());
    decoder(kernels::active(), &on_sequence).decode(kind::lines, encode(log, 6).payload, back);
    CHECK(names.contains("values"));
    CHECK(names.contains("templates of pieces"));
}

}  // namespace
}  // namespace huffstream::model
