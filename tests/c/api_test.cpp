// The C API, called from C++ for the sake of the test framework. tests/package builds it from C.

#include <doctest/doctest.h>
#include <huffstream/huffstream.h>

#include <algorithm>
#include <memory>
#include <string>
#include <thread>

#include <huffstream/huffstream.hpp>

#include "support/samples.hpp"

namespace huffstream::test {
namespace {

using encoder_handle = std::unique_ptr<hfs_encoder, decltype(&hfs_encoder_destroy)>;
using decoder_handle = std::unique_ptr<hfs_decoder, decltype(&hfs_decoder_destroy)>;
using archive_handle = std::unique_ptr<hfs_archive, decltype(&hfs_archive_close)>;

encoder_handle new_encoder() {
    hfs_encoder* made = nullptr;
    REQUIRE(hfs_encoder_create(&made) == HFS_OK);
    return {made, hfs_encoder_destroy};
}

decoder_handle new_decoder() {
    hfs_decoder* made = nullptr;
    REQUIRE(hfs_decoder_create(&made) == HFS_OK);
    return {made, hfs_decoder_destroy};
}

archive_handle opened(const bytes& archive) {
    hfs_archive* made = nullptr;
    REQUIRE(hfs_archive_open_memory(archive.data(), archive.size(), &made) == HFS_OK);
    return {made, hfs_archive_close};
}

/// Calls `step` with a new output of a random size, and keeps what it writes.
template <class Step>
hfs_status into_random_room(bytes& all, random_source& random, const Step& step) {
    bytes room(1 + random.below(3000));
    hfs_output output = {room.data(), room.size(), 0};
    const hfs_status status = step(output);
    all.insert(all.end(), room.data(), room.data() + output.position);
    return status;
}

bytes encode_in_steps(hfs_encoder* encoder, const bytes& plain, random_source& random) {
    bytes archive;
    for (hfs_input input = {plain.data(), 0, 0}; input.position < plain.size();) {
        input.size = std::min(plain.size(), input.size + random.below(5000));
        REQUIRE(into_random_room(archive, random, [&](hfs_output& output) {
                    return hfs_encoder_step(encoder, &input, &output);
                }) == HFS_OK);
    }
    for (std::size_t waiting = 1; waiting != 0;) {
        REQUIRE(into_random_room(archive, random, [&](hfs_output& output) {
                    return hfs_encoder_finish(encoder, &output, &waiting);
                }) == HFS_OK);
    }
    return archive;
}

hfs_status decode_in_steps(const bytes& archive, bytes& plain, random_source& random) {
    const decoder_handle decoder = new_decoder();
    hfs_input input = {archive.data(), 0, 0};
    for (bool is_full = false; input.position < archive.size() || is_full;) {
        input.size = std::min(archive.size(), input.size + random.below(900));
        const hfs_status status = into_random_room(plain, random, [&](hfs_output& output) {
            const hfs_status result = hfs_decoder_step(decoder.get(), &input, &output);
            is_full = output.position == output.size;
            return result;
        });
        if (status != HFS_OK) {
            CHECK(hfs_decoder_finish(decoder.get()) == status);
            return status;
        }
    }
    return hfs_decoder_finish(decoder.get());
}

TEST_CASE("whole buffers come back, and are what C++ writes") {
    for (const bytes& plain : {bytes(), log_bytes(70'000), random_bytes(300'000)}) {
        for (const int level : {1, 2, 6}) {
            bytes archive(hfs_compress_bound(plain.size()));
            std::size_t size = 0;
            REQUIRE(hfs_compress(plain.data(), plain.size(), archive.data(), archive.size(), &size,
                                 level) == HFS_OK);
            archive.resize(size);
            CHECK((archive == compress(plain, {.level = level})));
            std::uint64_t needed = 0;
            REQUIRE(hfs_decompressed_size(archive.data(), archive.size(), &needed) == HFS_OK);
            bytes restored(needed);
            CHECK(hfs_decompress(archive.data(), archive.size(), restored.data(), needed, &size) ==
                  HFS_OK);
            CHECK(size == plain.size());
            CHECK((restored == plain));
        }
    }
    CHECK(hfs_compress_bound(SIZE_MAX) == 0);
    CHECK(hfs_version() == version());
}

TEST_CASE("a failure has a status, a message and an offset, on its own thread") {
    const bytes plain = log_bytes(5000);
    bytes archive = compress(plain, {.block_size = 1024});
    bytes out(plain.size());
    std::size_t size = 1;
    CHECK(hfs_decompress(archive.data(), archive.size(), out.data(), 4999, &size) ==
          HFS_OVER_LIMIT);
    CHECK(size == 0);
    CHECK(hfs_decompress(plain.data(), plain.size(), out.data(), 5000, &size) ==
          HFS_NOT_AN_ARCHIVE);
    CHECK(hfs_decompress(archive.data(), 100, out.data(), 5000, &size) == HFS_TRUNCATED);
    CHECK(hfs_error_offset() == 100);
    std::uint64_t declared = 0;
    CHECK(hfs_decompressed_size(archive.data(), 100, &declared) == HFS_TRUNCATED);
    CHECK(hfs_compress(plain.data(), 10, out.data(), 5000, &size, 10) == HFS_INVALID_ARGUMENT);

    archive[archive.size() / 2] ^= std::byte{1};
    const auto expected = error_of([&] { decompress(archive); });
    CHECK(hfs_decompress(archive.data(), archive.size(), out.data(), 5000, &size) == HFS_CORRUPT);
    std::thread([] {
        CHECK(std::string(hfs_error_message()).empty());
        CHECK(hfs_compress(nullptr, 1, nullptr, 0, nullptr, 1) == HFS_INVALID_ARGUMENT);
    }).join();
    REQUIRE(expected);
    CHECK(std::string(hfs_error_message()) == expected->what());
    CHECK(hfs_error_offset() == expected->offset());
    CHECK(std::string(hfs_status_name(HFS_CORRUPT)) == "HFS_CORRUPT");
}

TEST_CASE("stepping gives the same archive for any buffers, and on threads") {
    for (std::uint64_t seed = 1; seed <= 12; ++seed) {
        CAPTURE(seed);
        random_source random(seed);
        const bytes plain = log_bytes(seed == 12 ? 2'500'000 : random.below(90'000));
        const params settings = {seed == 12 ? 1 : static_cast<int>(1 + random.below(6)),
                                 1024 + random.below(30'000)};
        const encoder_handle encoder = new_encoder();
        REQUIRE(hfs_encoder_set_level(encoder.get(), settings.level) == HFS_OK);
        REQUIRE(hfs_encoder_set_block_size(encoder.get(), settings.block_size) == HFS_OK);
        REQUIRE(hfs_encoder_set_threads(encoder.get(), seed % 2 == 0 ? 2 : 1) == HFS_OK);
        const bytes archive = encode_in_steps(encoder.get(), plain, random);
        CHECK((archive == compress(plain, settings)));
        bytes restored;
        CHECK(decode_in_steps(archive, restored, random) == HFS_OK);
        CHECK((restored == plain));
    }
}

TEST_CASE("a stepping decoder gives all that lies before damage or a cut, and then fails") {
    const bytes plain = log_bytes(20'000);
    const bytes archive = compress(plain, {.block_size = 1024});
    random_source random(1);
    for (std::size_t at = 50; at < archive.size(); at += 331) {
        bytes damaged = archive;
        damaged[at] ^= std::byte{4};
        bytes before_damage;
        CHECK(decode_in_steps(damaged, before_damage, random) == HFS_CORRUPT);
        bytes before_cut;
        CHECK(decode_in_steps({archive.data(), archive.data() + at}, before_cut, random) ==
              HFS_TRUNCATED);
        CHECK((before_damage == before_cut));
        CHECK(std::equal(before_cut.begin(), before_cut.end(), plain.begin()));
    }
}

TEST_CASE("a flush makes the input so far readable, and calls out of turn are refused") {
    const bytes plain = log_bytes(500);
    bytes archive(2000);
    const encoder_handle encoder = new_encoder();
    CHECK(hfs_encoder_set_level(encoder.get(), 0) == HFS_INVALID_ARGUMENT);
    CHECK(hfs_encoder_set_block_size(encoder.get(), 5) == HFS_INVALID_ARGUMENT);
    hfs_input input = {plain.data(), plain.size(), plain.size() + 1};
    hfs_output output = {archive.data(), archive.size(), 0};
    CHECK(hfs_encoder_step(encoder.get(), &input, &output) == HFS_INVALID_ARGUMENT);
    CHECK(hfs_encoder_step(encoder.get(), nullptr, &output) == HFS_INVALID_ARGUMENT);
    CHECK(hfs_encoder_step(nullptr, &input, &output) == HFS_INVALID_ARGUMENT);
    input.position = 0;
    REQUIRE(hfs_encoder_step(encoder.get(), &input, &output) == HFS_OK);
    CHECK(hfs_encoder_set_level(encoder.get(), 6) == HFS_INVALID_ARGUMENT);
    std::size_t waiting = 1;
    REQUIRE(hfs_encoder_flush(encoder.get(), &output, &waiting) == HFS_OK);
    CHECK(waiting == 0);

    const decoder_handle decoder = new_decoder();
    bytes restored(plain.size());
    hfs_input frames = {archive.data(), output.position, 0};
    hfs_output room = {restored.data(), 100, 0};
    REQUIRE(hfs_decoder_step(decoder.get(), &frames, &room) == HFS_OK);
    CHECK(hfs_decoder_finish(decoder.get()) == HFS_INVALID_ARGUMENT);
    room.size = restored.size();
    REQUIRE(hfs_decoder_step(decoder.get(), &frames, &room) == HFS_OK);
    CHECK((restored == plain));
    CHECK(hfs_decoder_finish(decoder.get()) == HFS_TRUNCATED);

    REQUIRE(hfs_encoder_finish(encoder.get(), &output, &waiting) == HFS_OK);
    input.position = 0;
    CHECK(hfs_encoder_step(encoder.get(), &input, &output) == HFS_INVALID_ARGUMENT);
}

TEST_CASE("an archive gives bytes, lines, its tail and its parts") {
    const std::string text = "one\ntwo\nthree\nfour\n";
    const bytes packed = compress(std::as_bytes(std::span(text)));
    const archive_handle archive = opened(packed);
    CHECK(hfs_archive_size(archive.get()) == text.size());
    CHECK(hfs_archive_newlines(archive.get()) == 4);
    CHECK(hfs_archive_is_finished(archive.get()) == 1);
    std::string out(30, ' ');
    std::size_t size = 0;
    CHECK(hfs_archive_read(archive.get(), 8, out.data(), out.size(), &size) == HFS_OK);
    CHECK(out.substr(0, size) == "three\nfour\n");
    CHECK(hfs_archive_read(archive.get(), UINT64_MAX, out.data(), out.size(), &size) == HFS_OK);
    CHECK(size == 0);
    std::uint64_t begin = 0;
    std::uint64_t end = 0;
    CHECK(hfs_archive_line_offset(archive.get(), 2, &begin) == HFS_OK);
    CHECK(hfs_archive_tail_offset(archive.get(), 1, &end) == HFS_OK);
    CHECK(text.substr(begin, end - begin) == "two\nthree\n");
    CHECK(hfs_archive_part_offsets(archive.get(), 2, 2, &begin, &end) == HFS_OK);
    CHECK(text.substr(begin, end - begin) == "four\n");
    CHECK(hfs_archive_part_offsets(archive.get(), 3, 2, &begin, &end) == HFS_INVALID_ARGUMENT);
    CHECK(hfs_archive_line_offset(archive.get(), 0, &begin) == HFS_INVALID_ARGUMENT);

    const bytes cut(packed.begin(), packed.end() - 1);
    const archive_handle unfinished = opened(cut);
    CHECK(hfs_archive_is_finished(unfinished.get()) == 0);
    CHECK(hfs_archive_read(unfinished.get(), 0, out.data(), out.size(), &size) == HFS_TRUNCATED);
    CHECK(out.substr(0, size) == text);
    CHECK(hfs_archive_part_offsets(unfinished.get(), 1, 2, &begin, &end) == HFS_TRUNCATED);

    hfs_archive* missing = archive.get();
    CHECK(hfs_archive_open("no such folder/a.hfs", &missing) == HFS_IO);
    CHECK(missing == nullptr);
}

}  // namespace
}  // namespace huffstream::test
