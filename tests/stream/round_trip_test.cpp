#include <doctest/doctest.h>

#include "kernels/select.hpp"
#include "stream/archives.hpp"

using namespace huffstream;
using namespace huffstream::test;

TEST_CASE("every length up to 400 round-trips, as text, noise and a run") {
    for (std::size_t size = 0; size <= 400; ++size) {
        for (const auto& plain :
             {log_bytes(size), random_bytes(size), bytes(size, std::byte{'\n'})}) {
            const bytes archive = compress(plain);
            CHECK(archive.size() <= compress_bound(size));
            CHECK(decompress(archive) == plain);
        }
    }
}

TEST_CASE("every kernel writes the same archive around each block edge, and reads it") {
    for (const std::size_t block_size : {1024, 5000, 131072}) {
        for (const std::size_t size :
             {block_size - 1, block_size, block_size + 1, 3 * block_size}) {
            const bytes plain = log_bytes(size);
            const bytes expected = compress(plain, {.block_size = block_size});
            for (const auto* kernel : kernels::available()) {
                const kernels::scoped_choice choice(*kernel);
                CHECK(compress(plain, {.block_size = block_size}) == expected);
                CHECK(decompress(expected) == plain);
            }
        }
    }
}

TEST_CASE("the largest block round-trips when one byte all but fills it") {
    bytes plain(max_block_size + 1);
    plain[12345] = std::byte{1};
    CHECK(decompress(compress(plain, {.block_size = max_block_size})) == plain);
}

TEST_CASE("each kind of block gets its kind of frame") {
    CHECK(header_of(compress(log_bytes(999))).kind == frame::kind::huffman);
    CHECK(header_of(compress(random_bytes(999))).kind == frame::kind::stored);
    CHECK(header_of(compress(bytes(999))).kind == frame::kind::run);
    CHECK(header_of(compress({})).kind == frame::kind::end);
}

TEST_CASE("empty input takes 64 bytes, and noise grows by at most 0.05% and 128 bytes") {
    CHECK(compress({}).size() == 64);
    const bytes noise = random_bytes(12 << 17);
    for (std::size_t size = 1; size < noise.size(); size += 1 << 17) {
        CHECK(compress(std::span(noise).first(size)).size() <= size + size / 2000 + 128);
    }
}

TEST_CASE("an archive inside an archive shows no frame") {
    const bytes outer = compress(compress(random_bytes(50000), {.block_size = 16384}));
    REQUIRE(header_of(outer).kind == frame::kind::stored);
    CHECK(to_text(outer).find("\xF5HFS", 1) == outer.size() - 64);
}

TEST_CASE("input in pieces of any size gives the same archive and the same plain bytes") {
    const bytes plain = joined({log_bytes(90000), random_bytes(40000), bytes(70000)});
    const params settings = {.block_size = 32768};
    const bytes expected = compress(plain, settings);
    for (const std::size_t largest_piece : {1, 2, 41, 64, 1000, 40000, 300000}) {
        bytes archive;
        encoder coder(into(archive), settings);
        feed(coder, plain, largest_piece);
        coder.finish();
        CHECK(archive == expected);
        const outcome back = decoded(archive, largest_piece);
        CHECK(!back.fault);
        CHECK(back.plain == plain);
    }
}

TEST_CASE("an index frame follows every 4,096 frames, and ends a stream of more than 8") {
    const auto index_places = [](std::size_t blocks) {
        const bytes plain(blocks * 1024);
        const bytes archive = compress(plain, {.block_size = 1024});
        CHECK(decoded(archive).plain == plain);
        std::vector<std::size_t> places;
        const auto frames = frames_of(archive);
        for (std::size_t i = 0; i < frames.size(); ++i) {
            if (header_of(frames[i]).kind == frame::kind::index) {
                places.push_back(i);
            }
        }
        return places;
    };
    using places = std::vector<std::size_t>;
    CHECK(index_places(8).empty());
    CHECK(index_places(9) == places{9});
    CHECK(index_places(4096) == places{4096});
    CHECK(index_places(8193) == places{4096, 8193, 8195});
}

TEST_CASE("joined archives, empty ones among them, give the joined data") {
    const bytes first = log_bytes(20000);
    const bytes second = random_bytes(3000);
    const bytes empty = compress({});
    const bytes archive =
        joined({empty, compress(first, {.block_size = 1024}), empty, compress(second), empty});
    CHECK(decompress(archive) == joined({first, second}));
    CHECK(decoded(archive, 64).plain == joined({first, second}));
}

TEST_CASE("a flush makes all that was written readable, asking only for what is needed") {
    bytes archive;
    bytes plain;
    encoder writer(into(archive));
    decoder reader(into(plain));
    std::size_t given = 0;
    std::string expected;
    for (const char* line : {"first\n", "", "second\n"}) {
        writer.write(to_bytes(line));
        CHECK(writer.pending() == std::string(line).size());
        writer.flush();
        while (given < archive.size()) {
            const std::size_t size = reader.needed();
            REQUIRE(size <= archive.size() - given);
            reader.write(std::span(archive).subspan(given, size));
            given += size;
        }
        CHECK(to_text(plain) == (expected += line));
        CHECK(!reader.at_end());
    }
    writer.finish();
    writer.finish();
    reader.write(std::span(archive).subspan(given));
    CHECK(reader.at_end());
    CHECK(archive.size() == given + 64);
    CHECK(fails_with(errc::invalid_argument, [&] { writer.write(to_bytes("late")); }));
}

TEST_CASE("buffers of the exact size suffice, and one byte less is over the limit") {
    const bytes plain = log_bytes(30000);
    const bytes archive = compress(plain, {.block_size = 8192});
    bytes packed(archive.size());
    CHECK(compress_into(plain, packed, {.block_size = 8192}) == archive.size());
    CHECK(packed == archive);
    for (const std::size_t size : {std::size_t{0}, std::size_t{500}, archive.size() - 1}) {
        CHECK(fails_with(errc::over_limit, [&] {
            compress_into(plain, std::span(packed).first(size), {.block_size = 8192});
        }));
    }
    bytes back(plain.size());
    CHECK(decompress_into(archive, back) == plain.size());
    CHECK(back == plain);
    CHECK(fails_with(errc::over_limit,
                     [&] { decompress_into(archive, std::span(back).subspan(1)); }));
    CHECK(decompress(archive, plain.size()) == plain);
    CHECK(fails_with(errc::over_limit, [&] { decompress(archive, plain.size() - 1); }));
    CHECK(fails_with(errc::over_limit, [] { compress_bound(SIZE_MAX); }));
}

TEST_CASE("parameters out of range, and commits beyond the room, are refused") {
    for (const params settings :
         {params{.level = 0}, params{.level = 10}, params{.block_size = 1023},
          params{.block_size = max_block_size + 1}}) {
        CHECK(fails_with(errc::invalid_argument, [&] { compress({}, settings); }));
    }
    bytes out;
    CHECK(fails_with(errc::invalid_argument, [&] { encoder(into(out)).commit(1); }));
    CHECK(fails_with(errc::invalid_argument, [&] { decoder(into(out)).commit(1); }));
    CHECK(fails_with(errc::invalid_argument, [] { const encoder coder(nullptr); }));
    CHECK(fails_with(errc::invalid_argument, [] { const decoder coder(nullptr); }));
}
