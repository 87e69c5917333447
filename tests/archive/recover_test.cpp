#include <doctest/doctest.h>

#include "archive/fixtures.hpp"

namespace huffstream::test {
namespace {

struct salvage {
    bytes output;
    std::vector<gap> gaps;
    recovery result;
};

/// Recovers from memory and from a pipe, which must agree.
salvage recovered(const bytes& spoilt, unsigned threads = 1) {
    salvage got;
    const auto note = [&](const gap& found) { got.gaps.push_back(found); };
    got.result = recover(spoilt, appender(got.output), note, {.threads = threads});
    bytes piped;
    REQUIRE(recover(trickle(spoilt), appender(piped)).gaps == got.gaps.size());
    REQUIRE(piped == got.output);
    REQUIRE(got.result.recovered == got.output.size());
    return got;
}

/// The contents without the ranges that the gaps name.
bytes without_gaps(const bytes& plain, const std::vector<gap>& gaps) {
    bytes rest;
    std::uint64_t from = 0;
    for (const gap& found : gaps) {
        append(rest, slice(plain, from, found.offset));
        REQUIRE(found.offset_is_exact);
        REQUIRE(found.output_offset == rest.size());
        from = found.offset + found.lost.value_or(plain.size());
    }
    return rest + slice(plain, from);
}

/// The blocks of the frames whose bytes all still stand together in `spoilt`.
bytes surviving(const bytes& plain, const bytes& packed, const bytes& spoilt) {
    bytes blocks;
    for (const placed_frame& found : frames_of(packed)) {
        const bytes frame_bytes = slice(packed, found.position, found.end);
        if (to_text(spoilt).find(to_text(frame_bytes)) != std::string_view::npos) {
            append(blocks, slice(plain, found.offset, found.offset + found.fields.plain_size));
        }
    }
    return blocks;
}

TEST_CASE("a sound archive is recovered whole, with no gap") {
    const bytes plain = log_bytes(12 * block);
    const bytes noted = with_skippable(to_bytes("a"), to_bytes("note"), to_bytes("b"));
    const auto got = recovered(pack({}) + pack(plain) + noted + pack(plain, 6) + bytes(999));
    CHECK(got.output == plain + to_bytes("ab") + plain);
    CHECK(got.gaps.empty());
    CHECK(got.result.complete);
}

TEST_CASE("one damaged byte costs at most one block, which is named") {
    const bytes plain = log_bytes(1500);
    std::vector<bytes> pieces;
    for (std::size_t at = 0; at < 1000; at += 100) {
        pieces.push_back(slice(plain, at, at + 100));
    }
    const bytes packed = pack_pieces(pieces) + pack({}) + pack(slice(plain, 1000));
    for (const placed_frame& target : frames_of(packed)) {
        for (std::size_t at = target.position; at < target.end; ++at) {
            const auto got = recovered(flipped(packed, at));
            REQUIRE(got.gaps.size() == 1);
            REQUIRE(got.gaps[0].position == target.position);
            REQUIRE(got.gaps[0].size == target.end - target.position);
            REQUIRE(got.gaps[0].lost == std::uint64_t{target.fields.plain_size});
            REQUIRE(got.output == without_gaps(plain, got.gaps));
            REQUIRE(got.result.complete == !target.fields.is_data());
        }
    }
}

TEST_CASE("every intact frame survives zeroed, missing and inserted bytes") {
    const bytes plain = log_bytes(40 * block);
    random_source random(7);
    for (const bool joined : {false, true}) {
        const bytes packed = joined ? pack(slice(plain, 0, 15'000)) +
                                          pack(slice(plain, 15'000, 16'000)) +
                                          pack(slice(plain, 16'000), 2)
                                    : pack(plain);
        for (int round = 0; round < 300; ++round) {
            bytes spoilt = packed;
            for (std::size_t faults = 1 + random.below(3); faults != 0; --faults) {
                const std::size_t at = random.below(spoilt.size());
                const std::size_t size = 1 + random.below(1 + random.below(3000));
                const std::size_t way = random.below(3);
                const bytes filler = way == 0 ? bytes(size) : random_bytes(way == 1 ? size : 0);
                spoilt = slice(spoilt, 0, at) + filler + slice(spoilt, way == 1 ? at : at + size);
            }
            const auto got = recovered(spoilt);
            REQUIRE(got.output == surviving(plain, packed, spoilt));
            REQUIRE((!got.result.complete || got.output == plain));
            REQUIRE((joined || got.output == without_gaps(plain, got.gaps)));
        }
    }
}

TEST_CASE("a lost beginning, a torn end and a frame alone are recovered, and the rest named") {
    const bytes plain = log_bytes(6 * block);
    const bytes packed = pack(plain);
    const auto third = frames_of(packed)[2];
    for (const std::size_t margin : {0U, 1U, 39U, 200U}) {
        const auto got = recovered(slice(packed, third.position - margin, third.end + margin));
        CHECK(got.output == slice(plain, 2 * block, 3 * block));
        REQUIRE(got.gaps.size() == 2);
        CHECK(got.gaps[0].message.starts_with("lost plain bytes 0:2048: "));
        CHECK(got.gaps[1].offset == 3 * block);
        CHECK(!got.gaps[1].lost);
        CHECK(got.result.lost == 2 * block);
    }
}

TEST_CASE("a first frame that is zeroed from inside its header is not taken for an empty stream") {
    const bytes packed = pack(log_bytes(500));
    for (std::size_t kept = 1; kept < frame::header_size; ++kept) {
        const bytes zeroed = slice(packed, 0, kept) + bytes(packed.size() - kept);
        REQUIRE_FALSE(recovered(packed + zeroed).result.complete);
        REQUIRE((kept < frame::magic.size() || !recovered(zeroed).result.complete));
    }
}

TEST_CASE("a stream that follows a torn one is recovered") {
    const bytes plain = log_bytes(3 * block);
    const bytes packed = pack(plain);
    const auto frames = frames_of(packed);
    for (std::size_t size = 1; size < packed.size(); size += 7) {
        const auto last = last_whole(frames, size);
        const auto got = recovered(slice(packed, 0, size) + flipped(packed, frames[1].position));
        REQUIRE(got.output == slice(plain, 0, last.offset + last.fields.plain_size) +
                                  slice(plain, 0, block) + slice(plain, 2 * block));
        REQUIRE(got.gaps.size() == 2);
        REQUIRE(!got.gaps[1].offset_is_exact);
    }
}

TEST_CASE("dropped, repeated, swapped and foreign frames are each reported") {
    const bytes plain = random_bytes(4 * block);
    const bytes packed = pack(plain);
    const auto frames = frames_of(packed);
    const auto ordered = [&](std::initializer_list<std::size_t> numbers) {
        bytes result;
        for (const std::size_t number : numbers) {
            append(result, slice(packed, frames[number].position, frames[number].end));
        }
        return recovered(result);
    };
    CHECK(ordered({0, 2, 3, 4}).result.lost == block);
    CHECK(ordered({0, 1, 2, 1, 3, 4}).output == plain);
    CHECK(ordered({0, 1, 2, 1, 3, 4}).gaps.size() == 1);
    const auto swapped = ordered({0, 2, 1, 3, 4});
    CHECK(swapped.output.size() == plain.size());
    CHECK(!swapped.result.complete);
    REQUIRE(swapped.gaps.size() == 2);
    CHECK(swapped.gaps[1].message.find("out of order") != std::string::npos);

    const bytes other = pack(random_bytes(4 * block, 2));
    CHECK(
        !recovered(slice(packed, 0, frames[1].end) + slice(other, frames[1].end)).result.complete);
}

TEST_CASE("an archive inside a damaged frame is not taken for the outer one") {
    const bytes inner = pack_pieces({random_bytes(3000), random_bytes(3000, 2)});
    const bytes after = to_bytes("after");
    for (const int level : {1, 2, 6}) {
        const bytes outer = compress(inner + inner, {.level = level}) + pack(after);
        for (const std::size_t at : {0U, 20U, 45U, 4000U}) {
            CHECK(recovered(flipped(outer, at)).output == after);
            CHECK(recovered(slice(outer, at + 1)).output == after);
        }
    }
    const bytes noted = with_skippable(after, inner, after);
    CHECK(recovered(flipped(noted, frames_of(noted)[1].end - 1)).output == after + after);
}

TEST_CASE("threads recover the same bytes and gaps") {
    const bytes plain = log_bytes(std::size_t{4} << 20);
    bytes spoilt = compress(plain, {.block_size = 32 * block});
    const auto frames = frames_of(spoilt);
    for (const std::size_t at : {frames[50].end - 9, frames[51].end - 9, frames[90].position}) {
        spoilt = flipped(spoilt, at);
    }
    const auto got = recovered(spoilt, 2);
    CHECK(got.gaps.size() == 2);
    CHECK(got.result.lost == 3 * 32 * block);
    CHECK(got.output == without_gaps(plain, got.gaps));
}

// Trying each of these in full would take hours, far beyond the test's time limit.
TEST_CASE("floods of magic numbers and forged headers hide no frame") {
    constexpr std::uint32_t size = 1U << 22;
    const bytes plain = log_bytes(3 * block) + bytes(block);
    for (const bytes& unit :
         {to_bytes("\xF5HFS"), to_bytes("\xF5"),
          header_bytes({.kind = frame::kind::stored, .plain_size = size, .payload_size = size}),
          header_bytes({.kind = frame::kind::run, .plain_size = 4 * size, .payload_size = 1}) +
              bytes(1)}) {
        bytes flood;
        while (flood.size() < size + size / 2) {
            append(flood, unit);
        }
        bytes output;
        CHECK(recover(flood + pack(plain), appender(output)).gaps == 1);
        CHECK(output == plain);
    }
}

TEST_CASE("input without a frame is an error, and a frame too new is named") {
    CHECK(fails_with(errc::truncated, [] { recovered({}); }));
    CHECK(fails_with(errc::not_an_archive, [] { recovered(log_bytes(999)); }));
    CHECK(fails_with(errc::not_an_archive, [] { recovered(bytes(64)); }));
    const auto got = recovered(header_bytes({.kind = frame::kind{100}}) + pack(to_bytes("a")));
    CHECK(to_text(got.output) == "a");
    CHECK(got.gaps.at(0).message.find("newer huffstream") != std::string::npos);
}

}  // namespace
}  // namespace huffstream::test
