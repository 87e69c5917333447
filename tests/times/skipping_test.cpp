// Passing over frames by their records, against logs whose every line's time is known.

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <cstdio>

#include <huffstream/search.hpp>

#include "support/samples.hpp"
#include "times/in_range.hpp"

namespace huffstream::test {
namespace {

/// 2026-12-21 00:00 UTC.
constexpr std::int64_t first_second = 1'797'811'200;

/// Its clock steps both ways, and it has stack traces, long lines and several zones.
struct seeded_log {
    struct line {
        std::string text;
        /// Milliseconds after `first_second`; -1 before the first stamp.
        std::int64_t time;
    };

    seeded_log(std::uint64_t seed, std::size_t size, std::size_t disorder) {
        random_source random(seed);
        std::int64_t now = 3'600'000;
        for (std::int64_t stamped = -1; text.size() < size;) {
            const bool is_wild = disorder != 0 && random.below(disorder) == 0;
            now = is_wild ? static_cast<std::int64_t>(random.below(7'200'000))
                          : now + static_cast<std::int64_t>(random.below(900));
            if (!text.empty() || seed % 2 == 0) {
                add(stamp_of(stamped = now, random.below(50)) + " served " +
                        std::to_string(lines.size()) +
                        std::string(random.below(300) == 0 ? random.below(12'000) : 0, 'x'),
                    now);
            }
            for (auto count = text.empty() || random.below(40) == 0
                                  ? 1 + random.below(random.below(9) == 0 ? 400 : 9)
                                  : 0;
                 count != 0; --count) {
                add("\tat Main.run(Main.java:" + std::to_string(count) + ")", stamped);
            }
        }
        if (seed % 3 == 0) {
            text.pop_back();
            lines.back().text.pop_back();
        }
    }

    [[nodiscard]] std::string between(std::int64_t since, std::int64_t until) const {
        std::string wanted;
        for (const line& each : lines) {
            wanted += each.time >= since && each.time < until ? each.text : "";
        }
        return wanted;
    }

    std::vector<line> lines;
    std::string text;

private:
    void add(const std::string& content, std::int64_t time) {
        lines.push_back({content + '\n', time});
        text += lines.back().text;
    }

    static std::string stamp_of(std::int64_t time, std::size_t form) {
        if (form == 0) {
            return std::to_string(first_second * 1000 + time);
        }
        const int clock = static_cast<int>(time / 1000) + (form == 1 ? 7200 : 0);
        std::array<char, 64> stamp{};
        std::snprintf(stamp.data(), stamp.size(), "2026-12-21T%02d:%02d:%02d.%03d%s", clock / 3600,
                      clock / 60 % 60, clock % 60, static_cast<int>(time % 1000),
                      form == 1 ? "+02:00" : "Z");
        return stamp.data();
    }
};

time_range range_of(std::int64_t since, std::int64_t until) {
    const time_range::instant start{std::chrono::seconds(first_second)};
    return time_range()
        .since(start + std::chrono::milliseconds(since))
        .until(start + std::chrono::milliseconds(until));
}

bytes archive_of_text(std::string_view text, const params& settings) {
    return compress(std::as_bytes(std::span(text)), settings);
}

byte_source as_pipe(const bytes& archive) {
    return byte_source::sequential([rest = std::span(archive)](std::span<std::byte> out) mutable {
        const std::size_t size = std::min({out.size(), rest.size(), std::size_t{999}});
        std::ranges::copy(rest.first(size), out.begin());
        rest = rest.subspan(size);
        return size;
    });
}

std::string lines_in(const byte_source& from, const time_range& range,
                     const notice_handler& notify = {}) {
    std::string lines;
    extract(from, range, appending_to(lines), {}, notify);
    return lines;
}

std::vector<frame_info> frames_in(const bytes& archive) {
    std::vector<frame_info> all;
    list_frames(byte_source::memory(archive), [&](const frame_info& each) { all.push_back(each); });
    return all;
}

}  // namespace

TEST_CASE("progress is reported where every frame is decoded") {
    const bytes archive = archive_of_text(seeded_log(2, 200'000, 0).text, {3, 4096});
    const time_range range = range_of(0, 1);
    const auto reports = [&](const byte_source& from, const time_range& wanted) {
        std::string lines;
        std::size_t count = 0;
        extract(from, wanted, appending_to(lines),
                read_options().on_progress([&](std::uint64_t) { ++count; }));
        return count;
    };
    const std::size_t frames = frames_in(archive).size();
    CHECK(reports(as_pipe(archive), range) >= frames);
    CHECK(reports(byte_source::memory(archive), time_range(range).format("%Y-%m-%dT%H:%M:%S")) >=
          frames);
}

TEST_CASE("passing over frames never changes the answer") {
    std::uint64_t passed_over = 0;
    for (std::uint64_t seed = 1; seed <= 24; ++seed) {
        CAPTURE(seed);
        random_source random(seed);
        const seeded_log log(seed, 200'000, seed % 4 * 200);
        // Two streams, joined anywhere: also inside a line, or its stamp.
        const std::size_t cut = log.text.find('\n', 90'000) + random.below(30);
        const params settings{seed % 8 == 0 ? 1 : 3, 4096 + random.below(5000)};
        bytes archive = archive_of_text(log.text.substr(0, cut), settings);
        append(archive, archive_of_text(log.text.substr(cut), settings));
        const byte_source file = byte_source::memory(archive);
        const auto blocks = frames_in(archive);
        for (int round = 0; round < 25; ++round) {
            // Mostly at the line that a block's end cuts.
            const auto number = round % 4 == 0
                                    ? random.below(log.lines.size())
                                    : blocks[random.below(blocks.size())].newlines_before;
            const std::int64_t since = std::max<std::int64_t>(
                0, log.lines[std::min<std::size_t>(number, log.lines.size() - 1)].time +
                       static_cast<std::int64_t>(random.below(3)) - 1);
            const std::int64_t until =
                since + static_cast<std::int64_t>(random.below(round % 2 == 0 ? 3 : 200'000));
            CAPTURE(since);
            CAPTURE(until);
            const std::string right = log.between(since, until);
            const bool is_right =
                lines_in(round == 0 ? as_pipe(archive) : file, range_of(since, until)) == right;
            REQUIRE(is_right);

            std::string found;
            const auto show = [&](const found_line& line) {
                REQUIRE(log.text.compare(line.offset, line.text.size(), line.text) == 0);
                found += log.lines.at(line.number - 1).text;
                return true;
            };
            passed_over += search(file, show, search_options().within(range_of(since, until)))
                               .frames_passed_over;
            REQUIRE(found.size() == right.size());
        }
    }
    CHECK(passed_over > 5000);
}

TEST_CASE("the parts' lines in a range make the whole's") {
    for (std::uint64_t seed = 1; seed <= 12; ++seed) {
        CAPTURE(seed);
        random_source random(seed);
        const seeded_log log(seed, 150'000, seed % 4 * 200);
        const bytes archive =
            archive_of_text(log.text, {seed % 6 == 0 ? 1 : 3, 4096 + random.below(5000)});
        for (const std::uint64_t count : {1, 2, 7, 61}) {
            const std::int64_t since =
                std::max<std::int64_t>(0, log.lines[random.below(log.lines.size())].time);
            const std::int64_t until = since + static_cast<std::int64_t>(random.below(900'000));
            std::string lines;
            for (std::uint64_t number = 1; number <= count; ++number) {
                extract(byte_source::memory(archive), range_of(since, until), appending_to(lines),
                        read_options().select(archive_part{number, count}));
            }
            CAPTURE(count);
            REQUIRE((lines == log.between(since, until)));
        }
    }
}

TEST_CASE("a part without times is an error only if the whole log has none") {
    std::string text;
    for (int i = 0; i < 50; ++i) {
        text += std::string(99, '=') + '\n';
    }
    const auto first_part = [&text] {
        std::string lines;
        extract(byte_source::memory(archive_of_text(text, {3, 1024})), range_of(0, 1000),
                appending_to(lines), read_options().select(archive_part{1, 4}));
        return lines;
    };
    CHECK(error_of(first_part).value().code() == errc::unreadable_time);
    text += "2026-12-21T00:00:00.500Z up\n";
    CHECK(first_part().empty());
}

TEST_CASE("a range gives the same lines on several threads") {
    const seeded_log log(2, 3'000'000, 5000);
    const bytes archive = archive_of_text(log.text, {3, 1 << 16});
    std::string lines;
    extract(byte_source::memory(archive), range_of(3'700'000, 6'000'000), appending_to(lines),
            read_options().threads(4));
    const bool is_right = !lines.empty() && lines == log.between(3'700'000, 6'000'000);
    CHECK(is_right);
}

TEST_CASE("a range in one block decodes one frame") {
    const seeded_log log(2, 400'000, 0);
    const bytes archive = archive_of_text(log.text, {6, 1 << 15});
    const std::int64_t time = log.lines[frames_in(archive)[5].newlines_before + 200].time;
    const auto frames = search(
        byte_source::memory(archive), [](const found_line&) { return true; },
        search_options().within(range_of(time, time + 1)));
    CHECK(frames.frames_decoded == 1);
    CHECK(frames.frames_passed_over == 12);
}

TEST_CASE("a damaged record is reported, and its blocks are decoded") {
    const seeded_log log(2, 100'000, 0);
    const bytes sound = archive_of_text(log.text, {6, 1 << 14});
    const frame_info record = frames_in(sound).back();
    REQUIRE(record.kind == "skippable");
    for (std::size_t at = 0; at < record.size; ++at) {
        CAPTURE(at);
        bytes damaged = sound;
        damaged[record.position + at] ^= std::byte{4};
        int notices = 0;
        const auto count = [&](notice_level, const std::string&) { ++notices; };
        const std::string right = log.between(3'700'000, 3'710'000);
        CHECK(lines_in(byte_source::memory(damaged), range_of(3'700'000, 3'710'000), count) ==
              right);
        CHECK(notices == 1);
    }
}

TEST_CASE("a search in a range goes on past a damaged header or payload") {
    const seeded_log log(2, 100'000, 0);
    const bytes sound = archive_of_text(log.text, {6, 1 << 14});
    for (const std::size_t at : {10U, 100U}) {
        bytes damaged = sound;
        damaged[frames_in(sound)[2].position + at] ^= std::byte{4};
        std::vector<std::uint64_t> numbers;
        int faults = 0;
        search(
            byte_source::memory(damaged),
            [&](const found_line& line) { return numbers.emplace_back(line.number) != 0; },
            search_options().within(range_of(0, 80'000'000)).on_damage([&](const error&) {
                ++faults;
            }));
        CHECK(faults == 1);
        CHECK(std::ranges::adjacent_find(numbers, std::greater_equal()) == numbers.end());
        CHECK(numbers.back() == log.lines.size());
    }
}

TEST_CASE("records fit within compress_bound, and are the same from an encoder") {
    const seeded_log log(4, 150'000, 100);
    const params settings{4, 4096, 1};
    bytes streamed;
    encoder coder([&](std::span<const std::byte> frames) { append(streamed, frames); }, settings);
    coder.write(std::as_bytes(std::span(log.text)));
    coder.finish();
    CHECK(streamed == archive_of_text(log.text, settings));
    CHECK(streamed.size() <= compress_bound(log.text.size(), settings));
    CHECK(summarize_times(byte_source::memory(streamed)).last_time.starts_with("2026-12-21T"));
}

}  // namespace huffstream::test
