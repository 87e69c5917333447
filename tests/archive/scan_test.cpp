// What every way of reading has in common, and the public faces of the scan.

#include <doctest/doctest.h>

#include <array>
#include <atomic>
#include <set>

#include <huffstream/scan.hpp>

#include "archive/append.hpp"
#include "archive/fixtures.hpp"

namespace huffstream::test {
namespace {

std::string words_of(const std::optional<error>& fault) {
    return fault ? fault->code().message() + " at " + std::to_string(fault->offset()) + ": " +
                       fault->what()
                 : "";
}

/// A stream without its end, of `count` stored frames of `size` bytes.
bytes live_archive(std::size_t count, std::size_t size, bytes& plain) {
    bytes packed;
    encoder writer(appender(packed));
    const bytes noise = random_bytes(size + count);
    for (std::size_t number = 0; number < count; ++number) {
        const auto next = std::span(noise).subspan(number, size);
        append(plain, next);
        writer.write(next);
        writer.flush();
    }
    return packed;
}

TEST_CASE("every way of reading words a fault as the decoder does") {
    std::vector<bytes> blocks;
    for (std::uint64_t seed = 0; seed < 9; ++seed) {
        blocks.push_back(log_bytes(20, seed));
    }
    const bytes packed = pack(to_bytes("a\n")) + pack_pieces(blocks);
    for (std::size_t at = 0; at < packed.size(); ++at) {
        for (const bytes& spoilt :
             {flipped(packed, at), slice(packed, 0, at), slice(packed, 0, at) + bytes(99)}) {
            CAPTURE(at);
            const std::string expected = words_of(error_of([&] { decompress(spoilt); }));
            const auto verdict = [](const answer& got) {
                return words_of(got.end ? got.end->unfinished : got.fault);
            };
            for (const bool as_pipe : {false, true}) {
                REQUIRE(verdict(ask(input_of(spoilt, as_pipe), byte_range{})) == expected);
                // These verify only what they need, so they may find nothing.
                for (const std::string& found :
                     {verdict(ask(input_of(spoilt, as_pipe), byte_range{1})),
                      verdict(ask(input_of(spoilt, as_pipe), last_lines{99})),
                      words_of(error_of([&] { summarize(input_of(spoilt, as_pipe)); })),
                      words_of(
                          error_of([&] { archive(spoilt).read_lines(1, 99, [](auto) {}); }))}) {
                    REQUIRE((found.empty() ? expected : found) == expected);
                }
            }
        }
    }
}

TEST_CASE("an unfinished archive is an error unless it is allowed, and always for a part") {
    const bytes plain = log_bytes(3 * block);
    const bytes cut = slice(pack(plain), 0, pack(plain).size() - 64);
    bytes output;
    CHECK(fails_with(errc::truncated, [&] { extract(input_of(cut, false), appender(output)); }));
    CHECK(output == plain);
    CHECK(!ask(input_of(cut, false), byte_range{}).fault);
    CHECK(ask(input_of(cut, false), archive_part{1, 2}).fault);
}

TEST_CASE("threads: ranges of large and small frames equal those of the plain bytes") {
    const bytes plain = log_bytes(2'500'000);
    const bytes packed = compress(slice(plain, 0, 1'500'000), {.level = 6, .block_size = 200'000}) +
                         pack(slice(plain, 1'500'000, 1'900'000)) +
                         compress(slice(plain, 1'900'000), {.block_size = 40'000});
    for (const selection& wanted :
         {selection(byte_range{}), selection(line_range{2}), selection(last_lines{20'000}),
          selection(byte_range{99, 2'400'000})}) {
        for (const bool as_pipe : {false, true}) {
            const answer got = ask(as_pipe ? byte_source::sequential(trickle(packed, 90'000))
                                           : input_of(packed, false),
                                   wanted, 2);
            CHECK(got.claims_whole());
            CHECK(got.output == expected_answer(plain, wanted));
        }
    }
}

TEST_CASE("threads: a scan delivers each frame's result in order, and decodes only on request") {
    const bytes plain = log_bytes(3'000'000);
    const bytes sound = compress(plain);
    const auto frames = frames_of(sound);
    const bytes packed = flipped(sound, frames[15].end - 99);
    const auto work = [](const frame_view& frame) {
        if (frame.info().number % 3 == 1) {
            frame.result() = std::string(to_text(frame.block()));
        }
    };
    std::uint64_t next = 0;
    bool all_right = true;
    const auto deliver = [&](const frame_view& frame) {
        const frame_info info = frame.info();
        const bytes expected = slice(plain, info.offset, info.offset + info.plain_size);
        all_right = all_right && info.number == next++ &&
                    frame.result().has_value() == (info.number % 3 == 1);
        if (info.number % 3 != 0) {
            all_right =
                all_right && to_text(expected) == (info.number % 3 == 1
                                                       ? std::any_cast<std::string&>(frame.result())
                                                       : to_text(frame.block()));
        }
    };
    CHECK(scan(input_of(packed, false), work, deliver, read_options().threads(2)));
    CHECK(all_right);
    CHECK(next == frames.size() - 2);

    next = 0;
    const auto fault = error_of([&] {
        scan(
            input_of(packed, false), &frame_view::block, [&](const auto&) { ++next; },
            read_options().threads(2));
    });
    CHECK(words_of(fault) == words_of(error_of([&] { decompress(packed); })));
    CHECK(next == 15);
}

TEST_CASE("a scan shows a selection's part of each block, skippable frames, and codes") {
    const bytes plain = log_bytes(9 * block);
    const bytes packed = pack(plain);
    bytes selected;
    bytes symbols;
    scan(
        input_of(packed, false), {},
        [&](const frame_view& frame) { append(selected, frame.selected()); },
        read_options().select(line_range{20, 50}));
    CHECK(selected == expected_answer(plain, line_range{20, 50}));
    scan(input_of(packed, true), {}, [&](const frame_view& frame) {
        frame.for_each_code([&](std::string_view, const huffman_code& code, auto coded) {
            CHECK(code.cost(count_bytes(coded)) < 8 * frame.bytes().size());
            append(symbols, coded);
        });
    });
    CHECK(symbols == plain);

    std::string kinds;
    scan(byte_source::memory(with_skippable(to_bytes("a"), to_bytes("note"), to_bytes("bc"))), {},
         [&](const frame_view& frame) { kinds.append(frame.info().kind).append(" "); });
    CHECK(kinds == "run skippable stored ");
}

TEST_CASE("a progress function sees the position grow, and may stop the reading") {
    const bytes packed = pack(log_bytes(9 * block));
    std::set<std::uint64_t> positions;
    bytes output;
    const auto options = read_options().on_progress([&](std::uint64_t position) {
        positions.insert(position);
        if (positions.size() == 4) {
            throw error(errc::io, "enough");
        }
    });
    CHECK(
        fails_with(errc::io, [&] { extract(input_of(packed, false), appender(output), options); }));
    CHECK(*positions.rbegin() == frames_of(packed)[3].end);
    CHECK(output.size() == 4 * block);
}

TEST_CASE("a live archive is read from its last index frame") {
    constexpr std::size_t count = 5 * 4096 + 100;
    bytes plain = log_bytes(5000);
    bytes packed = pack(plain);
    packed = packed + live_archive(count, 1000, plain);
    std::size_t total = 0;
    const answer got = ask(counting_input(packed, total), last_lines{1});
    CHECK(got.output == expected_answer(plain, last_lines{1}));
    CHECK(got.end.value_or(summary()).frames == count + 5);
    CHECK(got.end.value_or(summary()).streams == 2);
    CHECK(total < count * frame::header_size);

    total = 0;
    CHECK(archives::plan_append(counting_input(packed, total)).keep == packed.size());
    CHECK(total < packed.size() / 3);
    CHECK(ask(input_of(packed, false), byte_range{4000}).output == slice(plain, 4000));
}

TEST_CASE("a follower that starts from an index frame goes on into the next stream") {
    const bytes plain = log_bytes(4096 + 30);
    const bytes packed = pack_bytewise(plain);
    for (const std::size_t whole : {4096U, 4100U, 4096U + 31U}) {
        bytes file = slice(packed, 0, frames_of(packed)[whole].end);
        bytes output;
        std::size_t total = 0;
        follow(counting_input(file, total), byte_range{4000}, appender(output), [&] {
            return std::exchange(file, packed + pack(to_bytes("more"))).size() < packed.size();
        });
        CHECK(output == slice(plain, 4000) + to_bytes("more"));
    }
}

TEST_CASE("plain bytes give the same selections as their archive") {
    const bytes long_line(300'000, std::byte{'x'});
    for (const bytes& plain : {bytes(), to_bytes("\n"), to_bytes("a\n\nb"), log_bytes(400'000),
                               long_line + to_bytes("\n") + long_line + to_bytes("\n")}) {
        const bytes packed = compress(plain);
        for (const selection& wanted :
             {selection(byte_range{}), selection(byte_range{2, 140'000}), selection(line_range{2}),
              selection(line_range{3, 2000}), selection(byte_range{to_end}),
              selection(last_lines{0}), selection(last_lines{1}), selection(last_lines{2}),
              selection(last_lines{2500}), selection(archive_part{1, 2}),
              selection(archive_part{2, 3}), selection(archive_part{3, 3})}) {
            for (const bool as_pipe : {false, true}) {
                const answer expected = ask(input_of(packed, as_pipe), wanted);
                bytes output;
                const auto fault = error_of([&] {
                    extract_plain(input_of(plain, as_pipe), appender(output),
                                  read_options().select(wanted));
                });
                REQUIRE(words_of(fault) == words_of(expected.fault));
                REQUIRE(output == expected.output);
            }
        }
    }
}

TEST_CASE("a plain file is followed as it grows, but not once it is cut") {
    bytes file = to_bytes("1\n2\n");
    std::vector<bytes> states = {to_bytes("1\n"), to_bytes("1\n2\n3\n")};
    bytes output;
    std::size_t total = 0;
    const auto options = read_options().select(last_lines{1}).follow([&] {
        file = states.back();
        states.pop_back();
        return true;
    });
    CHECK(fails_with(
        errc::io, [&] { extract_plain(counting_input(file, total), appender(output), options); }));
    CHECK(to_text(output) == "2\n3\n");
}

TEST_CASE("a followed plain file that is cut and grows again between two looks is an error") {
    bytes file = to_bytes("1\n2\n");
    bytes output;
    std::size_t total = 0;
    bool is_first_wait = true;
    const auto options = read_options().follow([&] {
        file = to_bytes("3\n4\n5\n");
        return std::exchange(is_first_wait, false);
    });
    CHECK(fails_with(
        errc::io, [&] { extract_plain(counting_input(file, total), appender(output), options); }));
    CHECK(to_text(output) == "1\n2\n");
}

TEST_CASE("the parts of a plain file that claims to be empty make the whole") {
    const bytes plain = to_bytes("1\n2\n3\n4\n");
    const byte_source memory = byte_source::memory(std::span(plain));
    const byte_source as_in_proc = byte_source::positioned(
        [&](std::uint64_t at, std::span<std::byte> out) { return memory.read(at, out); },
        [] { return 0; });
    bytes output;
    extract_plain(as_in_proc, appender(output), read_options().select(archive_part{1, 2}));
    CHECK(to_text(output) == "1\n2\n");
    extract_plain(as_in_proc, appender(output), read_options().select(archive_part{2, 2}));
    CHECK(output == plain);
}

TEST_CASE("an archive takes over a temporary that owns its bytes") {
    const bytes plain = log_bytes(5000);
    bytes packed = pack(plain);
    const archive taken(std::move(packed));
    packed.assign(9000, std::byte{});
    const auto as_array = [] {
        std::array<std::byte, 105> fixed{};
        CHECK(compress_into(to_bytes("a"), fixed) == fixed.size());
        return fixed;
    };
    const archive from_array(as_array());
    const archive from_vector(compress(plain));
    bytes output;
    for (const archive* each : {&taken, &from_array, &from_vector}) {
        each->read_bytes(0, to_end, appender(output));
    }
    CHECK(output == plain + to_bytes("a") + plain);
}

TEST_CASE("a pipe's signature is still there to be read") {
    const bytes plain = log_bytes(100);
    const byte_source pipe = byte_source::sequential(trickle(plain, 7));
    CHECK(pipe.signature() == slice(plain, 0, signature_size));
    CHECK(pipe.signature() == slice(plain, 0, signature_size));
    bytes all(200);
    all.resize(pipe.fill(0, all));
    CHECK(all == plain);
    CHECK(fails_with(errc::invalid_argument, [&] { return pipe.size(); }));
    CHECK(fails_with(errc::invalid_argument, [] { return byte_source::sequential({}); }));
}

}  // namespace
}  // namespace huffstream::test
