#include <doctest/doctest.h>

#include "frame/checksum.hpp"
#include "stream/archives.hpp"
#include "stream/ledger.hpp"

using namespace huffstream;
using namespace huffstream::test;

namespace {

constexpr std::size_t block = 1024;

bytes sample(std::uint64_t seed = 1) {
    return compress(log_bytes(10 * block, seed), {.block_size = block});
}

/// The first frame of the sample with a changed header and a valid header check.
template <class Change>
outcome forged(Change change) {
    auto frames = frames_of(sample());
    auto fields = header_of(frames[0]);
    change(fields, frames[0]);
    set_header(frames[0], fields);
    return decoded(joined(frames));
}

}  // namespace

TEST_CASE("an archive cut at any byte is truncated there, after a true prefix") {
    const bytes archive = sample();
    const bytes plain = decompress(archive);
    for (std::size_t size = 0; size < archive.size(); ++size) {
        const outcome result = decoded(std::span(archive).first(size));
        CHECK(result.says(errc::truncated, size, "truncated at byte " + std::to_string(size)));
        CHECK(to_text(plain).starts_with(to_text(result.plain)));
    }
}

TEST_CASE("a dropped, repeated, swapped or foreign frame is refused before its bytes are output") {
    auto frames = frames_of(sample());
    std::size_t sound = 2;
    std::string words;
    SUBCASE("dropped") {
        frames.erase(frames.begin() + 2);
        words = "missing";
    }
    SUBCASE("repeated") {
        frames.insert(frames.begin() + 2, frames[1]);
        words = "repeated";
    }
    SUBCASE("swapped") {
        std::swap(frames[2], frames[3]);
        words = "out of order";
    }
    SUBCASE("from another stream") {
        frames[2] = frames_of(sample(2))[2];
        words = "same stream";
    }
    SUBCASE("a new stream without an end to the old") {
        frames[2] = sample();
        words = "no end frame";
    }
    SUBCASE("the index dropped") {
        frames.erase(frames.begin() + 10);
        sound = 10;
        words = "index before it is missing";
    }
    const outcome result = decoded(joined(frames));
    frames.resize(sound);
    CHECK(result.says(errc::corrupt, joined(frames).size(), words));
    CHECK(result.plain == log_bytes(sound * block));
}

TEST_CASE("a header with a valid check must still tell the truth") {
    CHECK(forged([](auto& fields, auto&) {
              fields.plain_size = 0xFFFFFFFF;
          }).says(errc::corrupt, 0, "16 MiB"));
    CHECK(forged([](auto& fields, auto&) {
              fields.payload_size = 2000;
          }).says(errc::corrupt, 0, "payload size"));
    CHECK(
        forged([](auto& fields, auto&) { ++fields.newlines; }).says(errc::corrupt, 0, "newlines"));
    CHECK(
        forged([](auto& fields, auto&) { ++fields.checksum; }).says(errc::corrupt, 0, "checksum"));
    CHECK(forged([](auto& fields, auto&) {
              fields.kind = frame::kind{7};
          }).says(errc::too_new, 0, "newer"));
    CHECK(forged([](auto& fields, auto& whole) {
              ++fields.payload_size;
              whole.emplace_back();
          }).says(errc::corrupt, 0, "leftover"));
}

TEST_CASE("a newer version is told from a damaged one") {
    bytes archive = sample();
    archive[4] = std::byte{2};
    CHECK(decoded(archive).says(errc::corrupt, 0, "header fails its checksum"));
    const byte_span header = as_writable_numbers(archive);
    store(&header[36], static_cast<std::uint32_t>(frame::checksum(header.first(36))));
    CHECK(decoded(archive).says(errc::too_new, 0, "format version 2"));
}

TEST_CASE("a skippable frame is verified and passed over") {
    const bytes note = to_bytes("for a later reader");
    frame::header skippable = {.kind = frame::kind{200},
                               .payload_size = static_cast<std::uint32_t>(note.size()),
                               .checksum = frame::checksum(as_numbers(note))};
    std::vector<bytes> frames = {joined({bytes(frame::header_size), note}), frames_of(sample())[0]};
    frame::header data = header_of(frames[1]);
    stream::ledger ledger;
    ledger.append(skippable);
    ledger.append(data);
    set_header(frames[0], skippable);
    set_header(frames[1], data);
    append(frames[1], std::as_bytes(byte_view(ledger.take_ending())));
    CHECK(decompress(joined(frames)) == log_bytes(block));
    frames[0].back() ^= std::byte{1};
    CHECK(decoded(joined(frames)).says(errc::corrupt, 0, "payload fails its checksum"));
}

TEST_CASE("foreign data is named, however short") {
    for (const auto& [start, name] : {std::pair{"\x1F\x8B\x08", "gzip"},
                                      {"\x28\xB5\x2F\xFD", "zstd"},
                                      {"\x04\x22\x4D\x18", "lz4"},
                                      {"BZh9", "bzip2"},
                                      {"hello", "no frame"}}) {
        CHECK(decoded(to_bytes(start)).says(errc::not_an_archive, 0, name));
        CHECK(decoded(joined({to_bytes(start), random_bytes(99)}))
                  .says(errc::not_an_archive, 0, name));
        CHECK(!is_archive(to_bytes(start)));
    }
    CHECK(decoded(bytes(100)).says(errc::not_an_archive, 0, "no frame"));
}

TEST_CASE("a damaged magic number is damage, not foreign data") {
    bytes archive = sample();
    archive[0] = std::byte{'x'};
    CHECK(is_archive(archive));
    CHECK(decoded(archive).says(errc::corrupt, 0, "magic"));
}

TEST_CASE("zeros after an archive are padding, and anything else is junk") {
    const bytes archive = sample();
    for (const auto& junk : {to_bytes("x"), random_bytes(500), joined({bytes(9), sample()})}) {
        const outcome result = decoded(joined({archive, junk}), 7);
        CHECK(result.says(errc::corrupt, archive.size(), "junk"));
        CHECK(result.plain == decompress(archive));
    }
    bytes plain;
    decoder coder(into(plain));
    feed(coder, joined({archive, bytes(1000)}), 64);
    coder.finish();
    CHECK(coder.padding() == 1000);
}

TEST_CASE("a buffer holds no unverified byte after an error") {
    bytes archive = compress(random_bytes(500));
    archive[100] ^= std::byte{1};
    bytes out(500);
    CHECK(fails_with(errc::corrupt, [&] { decompress_into(archive, out); }));
    CHECK(out == bytes(500));
}

TEST_CASE("after a failed write every call fails, and no end frame is written") {
    int calls = 0;
    encoder coder([&](auto) {
        ++calls;
        throw error(errc::io, "the disk is full");
    });
    coder.write(to_bytes("some bytes"));
    CHECK(fails_with(errc::io, [&] { coder.flush(); }));
    CHECK(fails_with(errc::io, [&] { coder.write(to_bytes("more")); }));
    CHECK(fails_with(errc::io, [&] { coder.finish(); }));
    CHECK(calls == 1);
}
