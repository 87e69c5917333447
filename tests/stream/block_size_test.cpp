// The block size is an upper bound: a block becomes several frames where that is clearly smaller.

#include <doctest/doctest.h>

#include <array>
#include <string>

#include "stream/archives.hpp"

namespace huffstream::test {
namespace {

constexpr std::size_t one_mib = std::size_t{1} << 20;

/// The results of `line` for 0, 1, 2 and so on, cut at `size`.
template <class Line>
bytes text_of(std::size_t size, Line line) {
    std::string text;
    for (std::size_t i = 0; text.size() < size; ++i) {
        text += line(i);
    }
    return to_bytes(std::string_view(text).substr(0, size));
}

/// A word of four letters that differs for each `number`.
std::string word_for(std::size_t number) {
    std::string word;
    for (number *= 7919; word.size() < 4; number /= 26) {
        word += static_cast<char>('a' + number % 26);
    }
    return word;
}

/// Random letters, none of them a hexadecimal digit, that depend only on `seed`.
std::string letters_for(std::size_t seed, std::size_t size) {
    random_source random(seed);
    std::string letters(size, ' ');
    for (char& letter : letters) {
        letter = static_cast<char>('g' + random.below(20));
    }
    return letters;
}

/// Over 2^21 values in 8 MiB.
const bytes& numeric_csv() {
    static const bytes csv = text_of(8 * one_mib, [](std::size_t i) {
        return std::to_string(i) + ',' + std::to_string(i % 97) + ",42,7,7,19,20,5\n";
    });
    return csv;
}

/// Text and then binary data, which suit different Huffman codes.
bytes mixed_bytes(std::size_t size) {
    bytes mixed = log_bytes(size / 2);
    append(mixed, skewed_bytes(size / 4, 20));
    append(mixed, random_bytes(size / 4));
    return mixed;
}

std::size_t data_frames(const bytes& packed) {
    return static_cast<std::size_t>(std::ranges::count_if(
        frames_of(packed), [](const bytes& each) { return header_of(each).is_data(); }));
}

void check_no_dearer(const bytes& plain, int level, std::size_t smaller, std::size_t larger) {
    CAPTURE(level);
    const bytes packed = compress(plain, {.level = level, .block_size = larger});
    const std::size_t before = compress(plain, {.level = level, .block_size = smaller}).size();
    CHECK(packed.size() <= before + before / 20);
    CHECK((decompress(packed) == plain));
}

TEST_CASE("a larger block costs under 5% though it has too many values") {
    check_no_dearer(numeric_csv(), 6, 4 * one_mib, 8 * one_mib);
}

TEST_CASE("a larger block costs under 5% though it has too many lines") {
    constexpr std::array lines{"ok\n", "no\n", "up\n", "go\n", "on\n", "in\n", "at\n", "to\n"};
    random_source random(1);
    const bytes plain = text_of(7 * one_mib, [&](std::size_t) { return lines[random.below(8)]; });
    check_no_dearer(plain, 3, 4 * one_mib, 16 * one_mib);
}

TEST_CASE("a larger block costs under 5% though it has too much template text") {
    const bytes plain = text_of(16 * one_mib, [](std::size_t i) {
        return letters_for(i / 3, 100) + ' ' + std::to_string(1'700'000'000'000 + 7919 * i) + '\n';
    });
    check_no_dearer(plain, 6, 0, 16 * one_mib);
}

TEST_CASE("a larger block costs under 5% though it has too much literal text") {
    const bytes plain = text_of(12 * one_mib, [](std::size_t i) {
        return std::to_string(1'700'000'000 + i) + " token=" + letters_for(i, 40) + "7\n";
    });
    check_no_dearer(plain, 6, 0, 16 * one_mib);
}

TEST_CASE("the default block costs under 5% though it has too many templates") {
    const bytes plain = text_of(3 * one_mib, [](std::size_t i) {
        return word_for(i / 2) + " at=" + std::to_string(1'700'000'000'000 + 7919 * i) + '\n';
    });
    check_no_dearer(plain, 4, one_mib, 0);
}

TEST_CASE("the default block costs under 5% though it has too many slots") {
    // Each row leaves out other fields, and so has a template of its own.
    random_source random(1);
    const bytes plain = text_of(3 * one_mib, [&](std::size_t i) {
        std::string row;
        for (std::size_t field = 1; field <= 40; ++field) {
            row += std::to_string(field * (1'000'003 + 7919 * i)) + ',';
        }
        return row + word_for(random.below(100'000)) + '\n';
    });
    check_no_dearer(plain, 6, one_mib, 0);
}

TEST_CASE("the default block costs under 5% though it has too many columns") {
    // Every 8 lines bring 8 new keys, each with a counter of its own.
    const bytes plain = text_of(4 * one_mib, [](std::size_t i) {
        std::string json = "{";
        for (std::size_t key = i / 8 * 8; key < i / 8 * 8 + 8; ++key) {
            json += '"' + word_for(key) +
                    "\":" + std::to_string(random_source(key).below(1'000'000'000) + i) + ',';
        }
        return json + "}\n";
    });
    check_no_dearer(plain, 6, one_mib, 0);
}

TEST_CASE("a larger block costs under 5% though its bytes change in kind") {
    check_no_dearer(mixed_bytes(one_mib), 1, 0, one_mib);
    // Only half is text, which is too little for the whole block to go to the line model.
    bytes plain = log_bytes(4 * one_mib);
    plain.resize(7 * one_mib);
    check_no_dearer(plain, 3, 0, 8 * one_mib);
}

TEST_CASE("a larger block costs under 5% though its matches come out worse") {
    const bytes plain =
        text_of(8 * one_mib, [](std::size_t i) { return std::to_string(i + 1) + '\n'; });
    check_no_dearer(plain, 2, 0, 8 * one_mib);
}

TEST_CASE("a block that is alike throughout stays one frame") {
    const bytes log = log_bytes(2 * one_mib);
    for (const int level : {1, 2}) {
        CHECK(data_frames(compress(log, {.level = level, .block_size = log.size()})) == 1);
    }
}

TEST_CASE("split blocks give whole frames, and the same archive with any threads") {
    const auto check = [](const bytes& plain, params settings) {
        const bytes expected = compress(plain, settings);
        CHECK(data_frames(expected) > (plain.size() - 1) / settings.block_size + 1);
        settings.threads = 2;
        bytes streamed;
        encoder coder(
            [&](std::span<const std::byte> given) { append(streamed, joined(frames_of(given))); },
            settings);
        coder.write(plain);
        coder.finish();
        CHECK((streamed == expected));
    };
    check(mixed_bytes(3 * one_mib), {.level = 1, .block_size = one_mib + 1});
    check(numeric_csv(), {.level = 3, .block_size = 7 * one_mib});
}

TEST_CASE("split blocks fit in compress_bound, and in a buffer of just their size") {
    for (const int level : {1, 2}) {
        const params settings{.level = level, .block_size = 2 * one_mib};
        for (const std::size_t zeros : {0U, 50U, 128U << 10U, 1U << 20U}) {
            bytes plain = random_bytes(one_mib);
            plain.resize(plain.size() + zeros);
            bytes out(compress_bound(plain.size(), settings));
            out.resize(compress_into(plain, out, settings));
            CHECK(compress_into(plain, out, settings) == out.size());
            CHECK((decompress(out) == plain));
        }
    }
}

TEST_CASE("an index frame may fall between the frames of one block") {
    const bytes mixed = mixed_bytes(one_mib);
    bytes packed;
    encoder coder(into(packed), {.block_size = one_mib});
    bytes plain(frame::max_index_entries - 1, std::byte{'x'});
    for (const std::byte& each : plain) {
        coder.write({&each, 1});
        coder.flush();
    }
    coder.write(mixed);
    coder.finish();
    append(plain, mixed);
    CHECK(data_frames(packed) > frame::max_index_entries);
    CHECK((decompress(packed) == plain));
}

}  // namespace
}  // namespace huffstream::test
