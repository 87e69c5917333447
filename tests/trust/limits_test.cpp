// Forged and endless archives, within 256 MiB of addresses. Work is judged by the bytes that are
// read and allocated, never by a clock.

#include <doctest/doctest.h>

#include <algorithm>
#include <functional>
#include <string>

#include <huffstream/archive.hpp>

#include "archive/fixtures.hpp"
#include "conformance/generator/forge.hpp"
#include "trust/memory_watch.hpp"

namespace huffstream::test {
namespace {

constexpr std::size_t mib = 1 << 20;

bytes spelled(const forge::frames& all) {
    return to_bytes(forge::spell(all));
}

void discard(std::span<const std::byte>) {}

/// Every reader must refuse it, or at least not be fooled, with little memory and reading.
void check_refused_at_once(const bytes& forgery, std::size_t most_memory) {
    const memory_watch watch;
    CHECK(fails_with(errc::corrupt, [&] { decompress(forgery); }));
    CHECK(fails_with(errc::corrupt, [&] { decoder(discard).write(forgery); }));
    CHECK(recover(forgery, discard).gaps > 0);

    std::size_t bytes_read = 0;
    const byte_source counted = counting_input(forgery, bytes_read);
    error_of([&] {
        const archive opened(counted);
        CHECK(opened.frame_count() <= forgery.size() / frame::header_size);
        opened.read_bytes(opened.tail_offset(1), to_end, discard);
    });
    CHECK(bytes_read < 8 * forgery.size() + mib);
    CHECK(watch.peak() < most_memory);
}

TEST_CASE("forged sizes are refused before anything is allocated for them" *
          doctest::skip(sanitized)) {
    for (const auto field : {&forge::frame::plain_size, &forge::frame::payload_size}) {
        for (const forge::number kind : {0U, 1U, 2U, 3U, 4U, 5U, 6U, 128U}) {
            for (const forge::number size : {0x1000001U, 0x7FFFFFFFU, 0xFFFFFFFFU}) {
                INFO("kind ", kind, ", size ", size);
                forge::frame claim = forge::stored_frame("eight by");
                claim.kind = kind;
                claim.*field = size;
                check_refused_at_once(spelled(forge::whole_stream({claim})), 4 * mib);
            }
        }
    }
}

TEST_CASE("forged counts in a model's payload cost no more than its block" *
          doctest::skip(sanitized)) {
    using forge::varint;
    const forge::bytes huge = varint((1 << 28) - 1);
    const forge::bytes templates = varint(2) + forge::segment("0\n");
    const forge::bytes pieces = templates + varint(1) + varint(0) + forge::sequence("\2");
    const forge::bytes slots = pieces + forge::sequence("\2");
    const forge::bytes symbols =
        slots + varint(0) + forge::sequence({"\0", 1}) + forge::sequence("\1");
    const std::vector<std::pair<forge::number, forge::bytes>> payloads = {
        {forge::matches, huge + varint(1)},
        {forge::matches, varint(0) + huge},
        {forge::matches, varint(0) + varint(9) + forge::head(forge::cut, 1 << 24)},
        {forge::matches, varint(0) + varint(9) + forge::head(forge::sparse, 0) + huge},
        {forge::lines, huge},
        {forge::lines, templates + huge},
        {forge::lines, slots + huge},
        {forge::lines, symbols + huge}};
    for (const auto& [kind, payload] : payloads) {
        check_refused_at_once(spelled(forge::whole_stream(
                                  {forge::data_frame(kind, forge::bytes(100, 'x'), payload)})),
                              4 * mib);
    }
}

TEST_CASE("forged index loops and totals are refused at once" * doctest::skip(sanitized)) {
    const forge::frames sound = forge::whole_stream(forge::frames(4100, forge::run_frame(1, '\n')));
    const std::size_t first_index = 4096;
    const std::size_t last_index = sound.size() - 2;
    const auto position = [&](std::size_t number) {
        return forge::spell(std::span(sound).first(number)).size();
    };
    for (const std::size_t target : {first_index, last_index, last_index + 1}) {
        for (const std::size_t field : {0U, 8U, 16U}) {
            for (const forge::number value : {position(first_index), position(last_index),
                                              std::size_t{1} << 62, ~std::size_t{0}}) {
                forge::frames forgery = sound;
                forge::patch(forgery[target], field, forge::little_endian(value, 8));
                INFO("frame ", target, ", field ", field, ", value ", value);
                if (forgery[target].payload != sound[target].payload) {
                    const bytes spelling = spelled(forgery);
                    const memory_watch watch;
                    std::size_t bytes_read = 0;
                    CHECK(fails_with(errc::corrupt, [&] { decompress(spelling); }));
                    const answer got = ask(counting_input(spelling, bytes_read), byte_range{});
                    CHECK((got.fault || got.output == bytes(4100, std::byte{'\n'})));
                    CHECK(bytes_read < 8 * spelling.size());
                    CHECK(watch.peak() < 4 * mib);
                }
            }
        }
    }
}

TEST_CASE("headers that claim a gigabyte get memory only as their blocks prove real" *
          doctest::skip(sanitized)) {
    forge::frame claim = forge::run_frame(1, 'x');
    claim.plain_size = max_block_size;
    forge::frames claims(64, claim);
    check_refused_at_once(spelled(forge::whole_stream(claims)), 40 * mib);

    claims.push_back(forge::other_frame(forge::skippable, forge::bytes(8 * mib, 0)));
    const bytes heavy = spelled(forge::whole_stream(claims));
    const memory_watch watch;
    CHECK(fails_with(errc::corrupt, [&] { decompress(heavy); }));
}

TEST_CASE("decompress refuses a bomb by its headers, at the default cap or a given one" *
          doctest::skip(sanitized)) {
    const bytes one = compress(bytes(max_block_size), {.block_size = max_block_size});
    bytes bomb;
    for (std::size_t size = 0; size <= default_max_size; size += max_block_size) {
        append(bomb, one);
    }
    const memory_watch watch;
    CHECK(fails_with(errc::over_limit, [&] { decompress(bomb); }));
    CHECK(fails_with(errc::over_limit, [&] { decompress(one, max_block_size - 1); }));
    CHECK(watch.peak() < mib);
    CHECK(decompress(one, max_block_size).size() == max_block_size);
}

/// A stored frame of 16 MiB, and a lines frame with the most pieces, values and text.
bytes largest_frames() {
    using forge::varint;
    constexpr std::size_t count = (1 << 21) - 1;
    const forge::bytes last = forge::repeated("ab", (1 << 21) - 3) + '\n';
    const forge::bytes templates = "0..\n" + last;
    const forge::bytes literals = forge::repeated("abc\n", count);
    const forge::bytes payload = varint(templates.size()) + forge::literal_matches(templates) +
                                 varint(count + 1) + varint(0) +
                                 forge::sequence('\2' + forge::bytes(count - 1, 0) + '\2') +
                                 forge::sequence("\2") + varint(0) + forge::sequence({"\0", 1}) +
                                 forge::sequence(forge::bytes(count, 1)) + varint(literals.size()) +
                                 forge::literal_matches(literals);
    return spelled(forge::whole_stream(
        {forge::stored_frame(forge::bytes(max_block_size, 'x')),
         forge::data_frame(forge::lines, forge::repeated("abc..\n", count) + last, payload)}));
}

/// An archive of `count` newlines, in as many frames or streams.
bytes tiny_archive(std::size_t count, bool as_streams) {
    const bytes newline = to_bytes("\n");
    if (!as_streams) {
        return pack_bytewise(bytes(count, newline[0]));
    }
    const bytes one = compress(newline);
    bytes all;
    all.reserve(count * one.size());
    for (std::size_t i = 0; i < count; ++i) {
        append(all, one);
    }
    return all;
}

struct cost {
    std::size_t peak = 0;
    std::size_t allocated = 0;
    std::size_t read = 0;
};

/// Reads all of an archive, and returns how many plain bytes it has.
using reading = std::function<std::uint64_t(const byte_source&)>;

cost cost_of(const reading& read_all, const bytes& packed, std::size_t count) {
    const memory_watch watch;
    std::size_t bytes_read = 0;
    CHECK(read_all(counting_input(packed, bytes_read)) == count);
    return {watch.peak(), watch.total(), bytes_read};
}

sequential_source in_order(const byte_source& file) {
    return [&file, at = std::uint64_t{0}](std::span<std::byte> out) mutable {
        const std::size_t size = file.read(at, out);
        at += size;
        return size;
    };
}

std::uint64_t decode_all(const byte_source& file) {
    std::uint64_t size = 0;
    decoder coder([&](std::span<const std::byte> plain) { size += plain.size(); });
    const sequential_source source = in_order(file);
    while (const std::size_t got = source(coder.prepare())) {
        coder.commit(got);
    }
    coder.finish();
    return size;
}

std::uint64_t recover_all(const byte_source& file) {
    return recover(in_order(file), discard).recovered;
}

std::uint64_t list_from_pipe(const byte_source& file) {
    return summarize(byte_source::sequential(in_order(file))).plain_size;
}

std::uint64_t seek_to_last_line(const byte_source& file) {
    return archive(file).tail_offset(1) + 1;
}

TEST_CASE("the largest frames take under 128 MiB" * doctest::skip(sanitized)) {
    const bytes packed = largest_frames();
    for (const auto read_all : {decode_all, recover_all}) {
        const std::size_t peak = cost_of(read_all, packed, 2 * max_block_size - 11).peak;
        CHECK(peak < 128 * mib);
    }
}

TEST_CASE("a million tiny frames or streams take linear work and flat memory" *
          doctest::skip(sanitized)) {
    constexpr std::size_t few = 50'000;
    constexpr std::size_t scale = 20;
    for (const bool as_streams : {false, true}) {
        const bytes small = tiny_archive(few, as_streams);
        const bytes large = tiny_archive(scale * few, as_streams);
        int number = 0;
        for (const auto read_all : {decode_all, recover_all, list_from_pipe, seek_to_last_line}) {
            ++number;
            INFO("reader ", number, std::string(as_streams ? " on streams" : " on frames"));
            const cost less = cost_of(read_all, small, few);
            const cost more = cost_of(read_all, large, scale * few);
            CHECK(more.read <= 2 * scale * less.read);
            CHECK(more.allocated <= 2 * scale * less.allocated);
            // Only seeking keeps a map, of under a byte for each frame.
            CHECK(more.peak <= less.peak + (read_all == seek_to_last_line ? mib : 4096));
        }
    }
}

TEST_CASE("an encoder that is flushed a million times keeps flat memory" *
          doctest::skip(sanitized)) {
    const memory_watch watch;
    encoder writer(discard);
    const bytes line = to_bytes("\n");
    std::size_t early_peak = 0;
    for (std::size_t count = 0; count < 1'000'000; ++count) {
        writer.write(line);
        writer.flush();
        early_peak = count == 10'000 ? watch.peak() : early_peak;
    }
    CHECK(watch.peak() <= early_peak + 4096);
}

}  // namespace
}  // namespace huffstream::test
