#include <doctest/doctest.h>

#include "base/bytes.hpp"
#include "kernels/probes.hpp"
#include "kernels/select.hpp"
#include "search/forged_blocks.hpp"
#include "support/samples.hpp"

namespace huffstream::test {
namespace {

byte_source packed(const std::string& plain, const params& settings) {
    return byte_source::memory(compress(std::as_bytes(std::span(plain)), settings));
}

std::string log_string(std::size_t size, std::uint64_t seed = 1) {
    return std::string(to_text(log_bytes(size, seed)));
}

}  // namespace

TEST_CASE("passing over forged frames never changes the answer") {
    std::uint64_t passed_over = 0;
    for (std::uint64_t seed = 1; seed <= 1500; ++seed) {
        CAPTURE(seed);
        random_source random(seed);
        passed_over += search_forgery(
            random,
            [](const std::string& shown, const std::string& right) { REQUIRE(shown == right); });
    }
    CHECK(passed_over > 1000);
}

TEST_CASE("a word is found wherever a frame's end cuts it, with context from skipped frames") {
    constexpr std::size_t block_size = 8192;
    const std::string word = "zebra=17quiz";
    for (std::size_t cut = 0; cut <= word.size(); ++cut) {
        CAPTURE(cut);
        const std::string plain =
            log_string(4 * block_size - cut) + word + log_string(4 * block_size, 2);
        const byte_source from = packed(plain, {.level = 6, .block_size = block_size});
        for (const std::size_t context : {0U, 100U}) {
            search_summary frames;
            const auto how =
                search_options().require(word_set().add(word)).context(context, context);
            CHECK(shown_by(from, how, &frames) == lines_holding(plain, {word}, context, context));
            CHECK(frames.frames_passed_over >= 2);
        }
    }
}

TEST_CASE("lines longer than a block are searched whole, on any number of threads") {
    std::string long_line = log_string(700'000, 3);
    std::ranges::replace(long_line, '\n', ' ');
    const std::string plain =
        log_string(600'000) + long_line + "zebra" + long_line + '\n' + long_line + "\nzebra";
    for (const unsigned threads : {1U, 4U}) {
        const auto how = search_options().require(word_set().add("zebra")).threads(threads);
        for (const int level : {1, 6}) {
            const bool is_right = shown_by(packed(plain, {level, 1 << 17}), how) ==
                                  lines_holding(plain, {"zebra"}, 0, 0);
            CHECK(is_right);
        }
    }
}

TEST_CASE("a long list of words finds what each finds alone") {
    const std::string plain = log_string(30'000);
    random_source random(5);
    for (const std::size_t count : {9U, 41U, 300U}) {
        std::vector<std::string> words(count);
        word_set set;
        for (std::string& word : words) {
            word = plain.substr(random.below(plain.size()), 3 + random.below(30));
            word += random.below(8) == 0 ? "" : "#";
            set.add(word);
        }
        CHECK(shown_by(packed(plain, {6, 4096}), search_options().require(set)) ==
              lines_holding(plain, words, 0, 0));
    }
}

TEST_CASE("a caller's matcher sees only lines with the required words, and may end the search") {
    const byte_source from = packed("a Zebra\nno\nzebras\nZEBRA\n", {});
    const auto how = search_options()
                         .require(word_set().add_ignoring_case("zebra"))
                         .match([](std::string_view line, std::vector<line_part>&) {
                             CHECK(line != "no");
                             return !line.ends_with('s');
                         });
    CHECK(shown_by(from, how) == "1:0 a Zebra\n4:18 ZEBRA\n");
    CHECK(shown_by(from, search_options(how).invert()) == "2:8 no\n3:11 zebras\n");
    int calls = 0;
    search(
        from, [&](const found_line&) { return ++calls < 1; }, how);
    CHECK(calls == 1);
}

TEST_CASE("after any damage there is a report, and every line shown is part of a true one") {
    const std::string plain = log_string(6000);
    const bytes sound = compress(std::as_bytes(std::span(plain)), {6, 1024});
    for (std::size_t at = 0; at < sound.size(); at += 3) {
        CAPTURE(at);
        bytes damaged = sound;
        damaged[at] ^= std::byte{0x10};
        std::size_t faults = 0;
        std::size_t shown = 0;
        const auto show = [&](const found_line& line) {
            shown += line.text.size() + 1;
            REQUIRE(plain.substr(line.offset, line.text.size()) == line.text);
            return true;
        };
        const byte_source from = byte_source::memory(damaged);
        search(from, show, search_options().on_damage([&](const error&) { ++faults; }));
        CHECK(faults >= 1);
        CHECK(shown + 1024 >= plain.size());
        CHECK(error_of([&] { search(from, show, {}); }));
    }
}

TEST_CASE("every kernel's probe loop finds the same place") {
    random_source random(9);
    for (int round = 0; round < 300; ++round) {
        std::array<kernels::probe, kernels::probe_count> probes{};
        for (kernels::probe& each : probes) {
            each.distance = random.below(16);
            for (std::size_t nibble = 0; nibble < 16; ++nibble) {
                each.by_low_nibble[nibble] = static_cast<std::uint8_t>(random.next());
                each.by_high_nibble[nibble] = static_cast<std::uint8_t>(random.next());
            }
            for (std::size_t byte = 0; byte < 256; ++byte) {
                each.by_byte[byte] = each.by_low_nibble[byte % 16] & each.by_high_nibble[byte / 16];
            }
        }
        const std::size_t count = random.below(100);
        const bytes text = random_bytes(count + 15, random.next());
        const std::uint8_t* const start = as_numbers(text).data();
        for (const kernels::kernel* kernel : kernels::available()) {
            CHECK(kernels::probe_loop_for(*kernel)(start, count, probes.data()) ==
                  kernels::probe_portable(start, count, probes.data()));
        }
    }
}

}  // namespace huffstream::test
