#include <doctest/doctest.h>

#include "archive/append.hpp"
#include "archive/fixtures.hpp"

namespace huffstream::test {
namespace {

archives::append_plan plan_for(const bytes& file) {
    return archives::plan_append(byte_source::memory(file));
}

/// What a writer leaves that starts on `file` and adds `plain`.
bytes restarted(const bytes& file, const bytes& plain) {
    const auto plan = plan_for(file);
    REQUIRE(plan.keep + plan.torn_bytes + plan.zero_bytes == file.size());
    bytes result = slice(file, 0, plan.keep);
    append(result, std::as_bytes(std::span(plan.ending)));
    return result + pack(plain);
}

/// Follows a file that takes the next of `states` at each wait.
bytes followed(const std::vector<bytes>& states, const selection& wanted) {
    bytes file = states.front();
    bytes output;
    std::size_t total = 0;
    std::size_t next = 1;
    CHECK(!follow(counting_input(file, total), wanted, appender(output), [&] {
        if (next == states.size()) {
            return false;
        }
        file = states[next++];
        return true;
    }));
    return output;
}

TEST_CASE("appending after a cut at any byte, zeros or not, keeps every whole frame") {
    const bytes plain = log_bytes(200 + 9 * 20);
    std::vector<bytes> pieces;
    for (std::size_t at = 200; at < plain.size(); at += 20) {
        pieces.push_back(slice(plain, at, at + 20));
    }
    const bytes packed = pack(slice(plain, 0, 200)) + pack_pieces(pieces);
    const auto frames = frames_of(packed);
    const bytes added = to_bytes("new\n");
    for (std::size_t size = 0; size <= packed.size(); ++size) {
        for (const std::size_t zeros : {0U, 32U, 500U}) {
            const bytes file = slice(packed, 0, size) + bytes(zeros);
            const auto same = std::mismatch(file.begin(), file.end(), packed.begin(), packed.end());
            const auto last =
                last_whole(frames, static_cast<std::size_t>(same.first - file.begin()));
            REQUIRE(plan_for(file).keep == last.end);
            REQUIRE(decompress(restarted(file, added)) ==
                    slice(plain, 0, last.offset + last.fields.plain_size) + added);
        }
    }
}

TEST_CASE("a stream is sealed as its writer would have, also when an index is due") {
    const bytes packed = pack_bytewise(log_bytes(4096));
    const auto frames = frames_of(packed);
    for (const std::size_t whole : {4095U, 4096U}) {
        CHECK(restarted(slice(packed, 0, frames[whole].end + 45), {}) == packed + pack({}));
    }
}

TEST_CASE("the plan says what is dropped") {
    const bytes packed = pack(random_bytes(2 * block));
    const std::size_t first = frames_of(packed)[0].end;
    const auto plan = plan_for(slice(packed, 0, first + 99) + to_bytes("x") + bytes(2000));
    CHECK(plan.torn_bytes == 100);
    CHECK(plan.zero_bytes == 2000);
    CHECK(plan.torn_plain_size == block);
    CHECK(plan_for(packed + bytes(7)).ending.empty());
}

TEST_CASE("appending never cuts a whole frame behind a torn one") {
    const bytes packed = pack(random_bytes(2 * block));
    const auto torn = frames_of(packed)[1];
    for (const bytes& hidden : {pack({}), slice(pack(to_bytes("aaaa")), 0, 41)}) {
        for (std::size_t size = torn.position + 1; size < torn.end; ++size) {
            for (const std::size_t zeros : {0U, 2000U}) {
                const bytes file = slice(packed, 0, size) + hidden + bytes(zeros);
                REQUIRE(fails_with(errc::corrupt, [&] { plan_for(file); }));
            }
        }
    }
}

TEST_CASE("appending refuses damage and foreign files") {
    const bytes packed = pack(log_bytes(2 * block));
    for (const bytes& file : {packed, slice(packed, 0, packed.size() - 64)}) {
        for (std::size_t at = 0; at < file.size(); ++at) {
            REQUIRE(fails_with(errc::corrupt, [&] { plan_for(flipped(file, at)); }));
        }
    }
    const bytes hole = slice(packed, 0, 100) + bytes(512) + slice(packed, 612);
    CHECK(fails_with(errc::corrupt, [&] { plan_for(hole); }));
    CHECK(fails_with(errc::corrupt, [&] { plan_for(packed + to_bytes("notes")); }));
    CHECK(fails_with(errc::not_an_archive, [&] { plan_for(to_bytes("a")); }));
    CHECK(fails_with(errc::not_an_archive, [&] { plan_for(bytes(64) + log_bytes(99)); }));
    CHECK(
        fails_with(errc::invalid_argument, [&] { archives::plan_append(input_of(packed, true)); }));
}

TEST_CASE("appending checks all of a long unfinished stream") {
    const bytes noise = random_bytes(std::size_t{1} << 20);
    bytes file;
    file.reserve(std::size_t{67} << 20);
    encoder writer(appender(file));
    for (int copy = 0; copy < 66; ++copy) {
        writer.write(noise);
    }
    file[100] ^= std::byte{1};
    CHECK(fails_with(errc::corrupt, [&] { plan_for(file); }));
}

TEST_CASE("following prints a file that grows from nothing, in any steps") {
    const bytes plain = log_bytes(12 * block);
    const bytes packed = pack(slice(plain, 0, 1500)) + pack(slice(plain, 1500));
    std::vector<bytes> states;
    for (std::size_t size = 0; size < packed.size() + 37; size += 37) {
        states.push_back(slice(packed, 0, size));
    }
    CHECK(followed(states, last_lines{1}) == plain);
    states.erase(states.begin(), states.begin() + 50);
    CHECK(followed(states, byte_range{5000}) == slice(plain, 5000));
    CHECK(followed(states, line_range{3, 99}) == expected_answer(plain, line_range{3, 99}));
}

TEST_CASE("following stops waiting once its range is complete") {
    const bytes packed = pack(log_bytes(3 * block));
    bytes output;
    CHECK(!follow(input_of(packed, false), byte_range{0, 3 * block}, appender(output), [] {
        FAIL("it waited");
        return false;
    }));
    CHECK(output.size() == 3 * block);
}

TEST_CASE("following carries on across a writer's restart") {
    const bytes plain = log_bytes(12 * block);
    const bytes packed = pack(plain);
    const bytes added = log_bytes(3 * block, 2);
    for (const std::size_t whole : {0U, 3U, 10U}) {
        for (const std::size_t extra : {1U, 40U, 300U}) {
            const bytes torn = slice(packed, 0, frames_of(packed)[whole].position + extra);
            const bytes cut = slice(torn, 0, torn.size() - extra);
            const bytes old = expected_answer(slice(plain, 0, whole * block), last_lines{2});
            const bytes after = restarted(torn, added);
            CHECK(followed({torn, after}, last_lines{2}) == old + added);
            CHECK(followed({torn + bytes(999), cut, after}, last_lines{2}) == old + added);
        }
    }
}

TEST_CASE("following survives a restart between any two of its reads") {
    const bytes plain = log_bytes(3 * block);
    const bytes packed = pack(plain);
    const bytes torn = slice(packed, 0, frames_of(packed)[2].position + 500);
    for (const bytes& added : {to_bytes("a"), log_bytes(3 * block, 2)}) {
        const bytes after = restarted(torn, added);
        for (int restart = 0; restart < 30; ++restart) {
            int calls = 0;
            const auto now = [&] { return byte_source::memory(calls++ < restart ? torn : after); };
            const auto file = byte_source::positioned(
                [&](std::uint64_t position, auto out) { return now().read(position, out); },
                [&] { return now().size(); });
            bytes output;
            int waits = 0;
            CHECK(!follow(file, byte_range{}, appender(output), [&] { return ++waits < 30; }));
            CHECK(output == slice(plain, 0, 2 * block) + added);
        }
    }
}

TEST_CASE("following reports damage, and a file that was cut or overwritten") {
    const bytes first = pack(log_bytes(500));
    const bytes second = pack(log_bytes(900, 2));
    CHECK(fails_with(errc::corrupt, [&] {
        followed({first, first + flipped(second, 99)}, byte_range{});
    }));
    CHECK(fails_with(errc::io, [&] { followed({first, {}}, byte_range{}); }));
    CHECK(fails_with(errc::io, [&] { followed({first, second}, byte_range{}); }));
    CHECK(fails_with(errc::invalid_argument, [&] { followed({first}, archive_part{}); }));
}

}  // namespace
}  // namespace huffstream::test
