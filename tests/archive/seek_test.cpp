#include <doctest/doctest.h>
#include <unistd.h>

#include <atomic>
#include <cstdio>
#include <thread>

#include "archive/fixtures.hpp"

namespace huffstream::test {
namespace {

struct sample {
    bytes plain;
    bytes packed;
};

std::vector<sample> samples() {
    const bytes log = log_bytes(30 * block + 17);
    const bytes line(block - 1, std::byte{'x'});
    const bytes newline = to_bytes("\n");
    std::vector<sample> all;
    for (const bytes& plain :
         {bytes(), newline, to_bytes("one\r\n\r\ntwo\r\nno newline"), log, random_bytes(5 * block),
          bytes(3 * block, std::byte{'\n'}), bytes(3 * block), line + newline + line + newline,
          newline + line + line + line + newline + line + line}) {
        all.push_back({plain, pack(plain)});
    }
    const bytes none = pack({});
    const bytes small = log_bytes(2500, 2);
    all.push_back(
        {small + log + small, none + pack(small) + none + pack(log, 6) + pack(small, 2) + none});
    all.push_back({log, pack(log) + bytes(70'000)});
    all.push_back({small, pack(small) + none + bytes(3)});
    all.push_back({line + newline, with_skippable(line, to_bytes("a note"), newline)});
    const bytes long_log = log_bytes(2 * 4096 + 100);
    all.push_back({long_log, pack_bytewise(long_log)});
    all.push_back({slice(long_log, 0, 4096), pack_bytewise(slice(long_log, 0, 4096))});
    return all;
}

std::vector<selection> selections(const bytes& plain, int random_rounds) {
    const std::uint64_t size = plain.size();
    const std::uint64_t lines = line_starts(plain).size() - 1;
    std::vector<selection> all = {byte_range{},
                                  byte_range{size},
                                  byte_range{0, 0},
                                  byte_range{size + 9},
                                  line_range{},
                                  line_range{1, 1},
                                  line_range{2, 2},
                                  line_range{lines + 1},
                                  last_lines{0},
                                  last_lines{1},
                                  last_lines{2},
                                  last_lines{lines},
                                  last_lines{to_end},
                                  byte_range{block, 2 * block},
                                  line_range{to_end, to_end}};
    random_source random(size);
    for (int round = 0; round < random_rounds; ++round) {
        const std::uint64_t begin = random.below(size + 3);
        const std::uint64_t first = 1 + random.below(lines + 2);
        all.emplace_back(byte_range{begin, begin + random.below(3 * block)});
        all.emplace_back(line_range{first, first + random.below(40)});
        all.emplace_back(last_lines{random.below(lines + 2)});
    }
    return all;
}

/// No selection, from a file or a pipe, may pass off anything but the truth about `plain`.
void check_never_fooled(const bytes& spoilt, const bytes& plain) {
    const std::uint64_t lines = line_starts(plain).size() - 1;
    for (const selection& wanted :
         {selection(byte_range{}), selection(byte_range{plain.size() / 2, plain.size() / 2 + 9}),
          selection(line_range{lines / 2 + 1, lines / 2 + 2}), selection(last_lines{2})}) {
        const bytes expected = expected_answer(plain, wanted);
        for (const bool as_pipe : {false, true}) {
            const answer got = ask(input_of(spoilt, as_pipe), wanted);
            if (got.claims_whole()) {
                REQUIRE(got.output == expected);
            } else if (!std::holds_alternative<last_lines>(wanted)) {
                REQUIRE(is_prefix(got.output, expected));
            }
        }
    }
}

TEST_CASE("ranges and tails equal those of the plain bytes, from a file and from a pipe") {
    for (const auto& [plain, packed] : samples()) {
        for (const selection& wanted : selections(plain, 8)) {
            for (const bool as_pipe : {false, true}) {
                const answer got = ask(input_of(packed, as_pipe), wanted);
                REQUIRE(got.claims_whole());
                REQUIRE(got.output == expected_answer(plain, wanted));
            }
        }
    }
}

TEST_CASE("the parts join to the whole, cut no line, and are near equal") {
    for (const auto& [plain, packed] : samples()) {
        const auto starts = line_starts(plain);
        for (const std::uint64_t count : {1U, 2U, 3U, 7U, 40U}) {
            bytes joined;
            for (std::uint64_t number = 1; number <= count; ++number) {
                const answer got = ask(input_of(packed, false), archive_part{number, count});
                REQUIRE(got.claims_whole());
                append(joined, got.output);
                const std::uint64_t even = plain.size() * number / count;
                REQUIRE(joined.size() == *std::lower_bound(starts.begin(), starts.end(), even));
            }
            REQUIRE(joined == plain);
        }
    }
    const bytes packed = pack(to_bytes("a\nb\nc\nd\n"));
    CHECK(to_text(ask(input_of(packed, false), archive_part{1, to_end}).output).empty());
    CHECK(
        to_text(ask(input_of(packed, false), archive_part{to_end / 2 + 1, to_end}).output).empty());
}

TEST_CASE("selections that make no sense, and a part of a pipe, are refused") {
    const bytes packed = pack(log_bytes(100));
    const auto refused = [&](const selection& wanted, bool as_pipe) {
        const answer got = ask(input_of(packed, as_pipe), wanted);
        return got.fault && got.fault->code() == errc::invalid_argument && got.output.empty();
    };
    for (const selection& wanted : {selection(byte_range{5, 4}), selection(line_range{0, 4}),
                                    selection(line_range{3, 2}), selection(archive_part{0, 2}),
                                    selection(archive_part{3, 2}), selection(archive_part{1, 0})}) {
        CHECK(refused(wanted, false));
        CHECK(refused(wanted, true));
    }
    CHECK(refused(archive_part{1, 2}, true));
}

TEST_CASE("listing gives the same sums from the index, the headers and a pipe") {
    for (const auto& [plain, packed] : samples()) {
        const archive opened(packed);
        std::vector<frame_info> seen;
        const auto walked = list_frames(input_of(packed, false),
                                        [&](const frame_info& info) { seen.push_back(info); });
        for (const auto& totals :
             {walked, summarize(input_of(packed, false)), summarize(input_of(packed, true))}) {
            CHECK(totals.finished());
            CHECK(totals.plain_size == plain.size());
            CHECK(totals.newlines == static_cast<std::uint64_t>(
                                         std::count(plain.begin(), plain.end(), std::byte{'\n'})));
            CHECK(totals.archive_size == packed.size());
            CHECK(totals.whole_size + totals.padding == packed.size());
            CHECK(totals.frames == seen.size());
            CHECK(totals.streams == opened.stream_count());
        }
        const auto frames = frames_of(slice(packed, 0, walked.whole_size));
        CHECK(static_cast<std::uint64_t>(std::count_if(frames.begin(), frames.end(), [](auto& at) {
                  return at.fields.kind == frame::kind::end;
              })) == walked.streams);
        REQUIRE(opened.frame_count() == seen.size());
        for (const frame_info& info : seen) {
            const frame_info found = opened.frame(info.number);
            REQUIRE(found.position == info.position);
            REQUIRE(found.stream == info.stream);
            REQUIRE(found.newlines_before == info.newlines_before);
            REQUIRE(found.kind == info.kind);
            REQUIRE(decode_frame(slice(packed, found.position, found.position + found.size)) ==
                    slice(plain, found.offset, found.offset + found.plain_size));
        }
    }
}

TEST_CASE("an archive cut at any byte, with or without zeros after, gives its whole frames") {
    const bytes plain = log_bytes(330);
    std::vector<bytes> pieces;
    for (std::size_t at = 30; at < plain.size(); at += 30) {
        pieces.push_back(slice(plain, at, at + 30));
    }
    const bytes packed = pack(slice(plain, 0, 30)) + pack_pieces(pieces);
    const auto frames = frames_of(packed);
    for (std::size_t size = 1; size < packed.size(); ++size) {
        for (const std::size_t zeros : {0U, 300U}) {
            const bytes cut = slice(packed, 0, size) + bytes(zeros);
            const auto same = std::mismatch(cut.begin(), cut.end(), packed.begin(), packed.end());
            const auto last =
                last_whole(frames, static_cast<std::size_t>(same.first - cut.begin()));
            const bytes whole = slice(plain, 0, last.offset + last.fields.plain_size);
            const bool finished =
                last.end != 0 && last.fields.kind == frame::kind::end && size <= last.end;
            for (const bool as_pipe : {false, true}) {
                for (const selection& wanted :
                     {selection(line_range{2}), selection(last_lines{2})}) {
                    const answer got = ask(input_of(cut, as_pipe), wanted);
                    REQUIRE(got.end);
                    REQUIRE(got.output == expected_answer(whole, wanted));
                    REQUIRE(got.claims_whole() == finished);
                    REQUIRE(got.end.value_or(summary{}).whole_size == last.end);
                }
                const summary sums = summarize(input_of(cut, as_pipe));
                const bool open = sums.unfinished && sums.whole_size == sums.archive_size;
                REQUIRE(open == (!finished && cut.size() == last.end));
            }
        }
    }
}

TEST_CASE("no flipped bit gives wrong bytes or a silently short answer") {
    const bytes plain = log_bytes(400);
    std::vector<bytes> pieces;
    for (std::size_t at = 0; at < 300; at += 30) {
        pieces.push_back(slice(plain, at, at + 30));
    }
    const bytes packed = pack_pieces(pieces) + pack({}) + pack(slice(plain, 300));
    for (std::size_t at = 0; at < packed.size(); ++at) {
        check_never_fooled(flipped(packed, at), plain);
    }
}

TEST_CASE("no dropped, repeated, swapped or foreign frame gives wrong bytes") {
    for (const std::size_t count : {4U, 12U}) {
        const bytes plain(count * block, std::byte{'a'});
        const bytes packed = pack(plain);
        const bytes other = pack(bytes(count * block, std::byte{'b'}));
        const auto frames = frames_of(packed);
        for (std::size_t number = 1; number < count; ++number) {
            const bytes before = slice(packed, 0, frames[number].position);
            const bytes own = slice(packed, frames[number].position, frames[number].end);
            const bytes next = slice(packed, frames[number].end, frames[number + 1].end);
            const bytes rest = slice(packed, frames[number + 1].end);
            const bytes alien = slice(other, frames[number].position, frames[number].end);
            for (const bytes& middle : {next, own + own + next, next + own, alien + next}) {
                check_never_fooled(before + middle + rest, plain);
                CHECK(ask(input_of(before + middle + rest, false), byte_range{}).fault);
            }
        }
    }
}

TEST_CASE("a damaged index or end payload falls back to the headers") {
    const bytes plain = log_bytes(2 * 4096 + 20);
    const bytes packed = pack_bytewise(plain);
    for (const placed_frame& target : frames_of(packed)) {
        if (target.fields.is_data()) {
            continue;
        }
        for (const std::size_t at : {target.position + 40, target.position + 48, target.end - 1}) {
            const answer got = ask(input_of(flipped(packed, at), false), line_range{2});
            CHECK(got.claims_whole());
            CHECK(got.output == expected_answer(plain, line_range{2}));
        }
        check_never_fooled(flipped(packed, target.position + 56), plain);
    }
}

TEST_CASE("forged loops, counts and sizes with valid checksums give no wrong answer") {
    const bytes plain = log_bytes(4096 + 20);
    const bytes packed = pack_bytewise(plain);
    for (const placed_frame& target : frames_of(packed)) {
        for (std::size_t at = 0; !target.fields.is_data() && at < 40; at += 8) {
            for (const std::uint64_t value :
                 {std::uint64_t{1}, std::uint64_t{target.position}, to_end / 2, to_end}) {
                if (at < target.fields.payload_size) {
                    const bytes spoilt = forged(packed, target, at, value);
                    check_never_fooled(spoilt, plain);
                    error_of([&] { CHECK(archive(spoilt).size() == plain.size()); });
                }
            }
        }
    }
    frame::header end = frames_of(packed).back().fields;
    end.offset = to_end;
    const bytes huge = slice(packed, 0, packed.size() - 64) + header_bytes(end) +
                       slice(packed, packed.size() - 24);
    CHECK(fails_with(errc::corrupt, [&] { summarize(input_of(huge, false)); }));
}

TEST_CASE("junk, foreign data and no data are named, after the bytes before them") {
    const bytes plain = log_bytes(3000);
    const auto cause = [](const answer& got) {
        return got.fault ? got.fault->code() : std::error_code();
    };
    for (const bool as_pipe : {false, true}) {
        for (const bytes& junk : {to_bytes("x"), log_bytes(500), bytes(99) + pack(plain)}) {
            const answer got = ask(input_of(pack(plain) + junk, as_pipe), byte_range{});
            CHECK(got.output == plain);
            CHECK(cause(got) == errc::corrupt);
        }
        CHECK(cause(ask(input_of(plain, as_pipe), byte_range{0, 0})) == errc::not_an_archive);
        CHECK(cause(ask(input_of(bytes(99), as_pipe), last_lines{1})) == errc::not_an_archive);
        CHECK(cause(ask(input_of({}, as_pipe), last_lines{1})) == errc::truncated);
        const bytes newer = pack(plain) + header_bytes({.kind = frame::kind{100}});
        CHECK(cause(ask(input_of(newer, as_pipe), last_lines{1})) == errc::too_new);
    }
}

TEST_CASE("an archive at the end of a live frame is not taken for the outer one") {
    const bytes inner = pack(random_bytes(300));
    const bytes outer = pack_pieces({inner});
    CHECK(archive(slice(outer, 0, outer.size() - 64)).size() == inner.size());
    const bytes noted = with_skippable(to_bytes("a"), inner, to_bytes("b"));
    CHECK(archive(slice(noted, 0, frames_of(noted)[1].end)).size() == 1);
}

TEST_CASE("listing and seeking read only the index frames that they need") {
    const bytes plain = log_bytes(10 * 4096 + 50);
    const bytes packed = pack_bytewise(plain);
    constexpr std::size_t index_size = 4096 * frame::index_entry_size;
    std::size_t total = 0;
    CHECK(summarize(counting_input(packed, total)).frames == plain.size());
    CHECK(total < 4000);
    total = 0;
    CHECK(ask(counting_input(packed, total), byte_range{5000, 5010}).output.size() == 10);
    CHECK(total < index_size + 4000);
}

TEST_CASE("small reads in order read each frame once") {
    const bytes plain = log_bytes(50 * block);
    const bytes packed = pack(plain);
    std::size_t total = 0;
    const archive opened(counting_input(packed, total));
    total = 0;
    bytes joined;
    bytes piece(7);
    while (const std::size_t count = opened.read(joined.size(), piece)) {
        append(joined, std::span(piece).first(count));
    }
    CHECK(joined == plain);
    CHECK(total <= packed.size());
}

TEST_CASE("an archive serves many threads at once") {
    const bytes plain = log_bytes(300 * block);
    const bytes packed = pack(plain);
    const archive opened(packed);
    std::atomic<int> right = 0;
    std::vector<std::jthread> threads;
    for (std::uint64_t seed = 0; seed < 4; ++seed) {
        threads.emplace_back([&, seed] {
            random_source random(seed);
            bytes piece(1500);
            for (int round = 0; round < 500; ++round) {
                const std::size_t offset = random.below(plain.size() - piece.size());
                opened.read(offset, piece);
                right += piece == slice(plain, offset, offset + piece.size()) ? 1 : 0;
            }
        });
    }
    threads.clear();
    CHECK(right == 2000);
}

TEST_CASE("an archive finds lines, and stops short only at a finished end") {
    const bytes plain = log_bytes(20 * block);
    const bytes packed = pack(plain);
    const auto starts = line_starts(plain);
    const archive opened(packed);
    for (std::size_t line = 1; line <= starts.size(); ++line) {
        REQUIRE(opened.line_offset(line) == starts[line - 1]);
        REQUIRE(opened.tail_offset(starts.size() - line) == starts[line - 1]);
    }
    bytes piece(100);
    CHECK(opened.read(plain.size() - 10, piece) == 10);
    CHECK(opened.read(to_end - 1, piece) == 0);
    CHECK(fails_with(errc::invalid_argument, [&] { return opened.line_offset(0); }));
    CHECK(fails_with(errc::invalid_argument, [&] { return opened.frame(20); }));

    const bytes cut = slice(packed, 0, opened.frame(10).position + 50);
    const archive live(cut);
    CHECK(!live.finished());
    CHECK(live.size() == 10 * block);
    CHECK(live.read(live.size() - 100, piece) == 100);
    CHECK(fails_with(errc::truncated, [&] { live.read(live.size() - 99, piece); }));
    CHECK(fails_with(errc::truncated, [&] { return live.line_offset(starts.size()); }));
    bytes lines;
    CHECK(fails_with(errc::truncated, [&] { live.read_lines(1, to_end, appender(lines)); }));
    CHECK(lines == slice(plain, 0, 10 * block));
}

TEST_CASE("a damaged frame fails the reads that need it and no others") {
    const bytes plain = log_bytes(20 * block);
    const bytes packed = pack(plain);
    for (const std::size_t number : {0U, 7U, 19U}) {
        for (const std::size_t at : {10U, 100U}) {
            const bytes spoilt = flipped(packed, frames_of(packed)[number].position + at);
            const archive opened(spoilt);
            bytes piece(block);
            for (std::size_t other = 0; other < 20; ++other) {
                const bool failed =
                    fails_with(errc::corrupt, [&] { opened.read(other * block, piece); });
                CHECK(failed == (other == number));
                CHECK((failed || piece == slice(plain, other * block, (other + 1) * block)));
            }
        }
    }
}

TEST_CASE("an archive opens a path, and says what is wrong with a bad one") {
    const bytes plain = log_bytes(5000);
    const bytes packed = pack(plain);
    const std::unique_ptr<FILE, int (*)(FILE*)> file(std::tmpfile(), &std::fclose);
    REQUIRE(file);
    const int descriptor = fileno(file.get());
    REQUIRE(::pwrite(descriptor, packed.data(), packed.size(), 0) > 0);
    const archive opened("/dev/fd/" + std::to_string(descriptor));
    bytes all;
    opened.read_bytes(0, to_end, appender(all));
    CHECK(all == plain);

    REQUIRE(::ftruncate(descriptor, 50) == 0);
    CHECK(fails_with(errc::truncated, [&] { opened.read_bytes(0, 1, appender(all)); }));
    CHECK(fails_with(errc::io, [] { return archive("/dev/null/none"); }));
    CHECK(fails_with(errc::invalid_argument, [] { return archive("/dev/null"); }));

    REQUIRE(::pwrite(descriptor, packed.data(), packed.size(), 9) > 0);
    REQUIRE(::lseek(descriptor, 9, SEEK_SET) == 9);
    CHECK(ask(byte_source::descriptor(descriptor), byte_range{}).output == plain);
}

TEST_CASE("decode_frame takes exactly one sound frame") {
    const bytes packed = pack(log_bytes(500));
    const bytes one = slice(packed, 0, packed.size() - 64);
    CHECK(decode_frame(slice(packed, one.size())).empty());
    CHECK(fails_with(errc::invalid_argument, [&] { decode_frame(packed); }));
    CHECK(fails_with(errc::not_an_archive, [&] { decode_frame(log_bytes(9)); }));
    for (std::size_t at = 0; at < one.size(); ++at) {
        REQUIRE(fails_with(errc::truncated, [&] { decode_frame(slice(one, 0, at)); }));
        REQUIRE(fails_with(errc::corrupt, [&] { decode_frame(flipped(one, at)); }));
    }
}

TEST_CASE("offsets beyond 4 GiB are exact") {
    const bytes zeros = compress(bytes(max_block_size), {.block_size = max_block_size});
    bytes packed;
    for (int copy = 0; copy < 300; ++copy) {
        append(packed, zeros);
    }
    append(packed, pack(to_bytes("\nlast\n")));
    const std::uint64_t start = std::uint64_t{300} * max_block_size;
    CHECK(archive(packed).line_offset(2) == start + 1);
    for (const bool as_pipe : {false, true}) {
        CHECK(to_text(ask(input_of(packed, as_pipe), byte_range{start + 1}).output) == "last\n");
    }
}

TEST_CASE("many tiny streams are each read a bounded number of times") {
    constexpr std::size_t count = 50'000;
    const bytes one = pack(to_bytes("\n"));
    bytes packed;
    for (std::size_t copy = 0; copy < count; ++copy) {
        append(packed, one);
    }
    for (const bytes& file : {packed, slice(packed, 0, packed.size() - 1)}) {
        std::size_t total = 0;
        CHECK(ask(counting_input(file, total), byte_range{}).output ==
              bytes(count, std::byte{'\n'}));
        CHECK(total < 8 * file.size());
    }
}

TEST_CASE("a tail from a pipe may be larger than the memory that holds it") {
    const bytes plain = log_bytes(std::size_t{12} << 20);
    const bytes packed = compress(plain);
    const last_lines wanted{line_starts(plain).size() * 2 / 5};
    const answer got = ask(byte_source::sequential(trickle(packed, 1 << 16)), wanted);
    CHECK(got.claims_whole());
    CHECK(got.output == expected_answer(plain, wanted));
}

}  // namespace
}  // namespace huffstream::test
