// Positions: tellg and seekg through a filter and in an archive_source, and very long streams.

#include <malloc.h>

#include <fstream>

#include <boost/iostreams/stream.hpp>

#include "filter/chains.hpp"
#include "filter/scratch_folder.hpp"

namespace huffstream::test {
namespace {

std::string read_some(std::istream& in, std::size_t size) {
    std::string text(size, '\0');
    in.read(text.data(), std::ssize(text));
    text.resize(static_cast<std::size_t>(in.gcount()));
    return text;
}

void check_seeks_anywhere(std::istream& in, const std::string& plain) {
    in.exceptions(std::ios::badbit);
    random_source random(5);
    for (int round = 0; round < 60; ++round) {
        const std::size_t place = random.below(plain.size() - 100);
        const auto offset = static_cast<std::streamoff>(place);
        if (round % 3 == 0) {
            in.seekg(offset);
        } else if (round % 3 == 1) {
            in.seekg(offset - in.tellg(), std::ios::cur);
        } else {
            in.seekg(offset - std::ssize(plain), std::ios::end);
        }
        CHECK(read_some(in, 100) == plain.substr(place, 100));
        CHECK(in.tellg() == offset + 100);
    }
    CHECK(in.seekg(0, std::ios::end).tellg() == std::ssize(plain));
    CHECK(in.seekg(5, std::ios::end).get() == EOF);
    in.clear();
    CHECK(read_some(in.seekg(0), 10) == plain.substr(0, 10));
    CHECK(fails_with(errc::invalid_argument, [&] { in.seekg(-11, std::ios::cur); }));
}

/// 0 under a sanitizer, which has its own allocator.
std::size_t heap_in_use() {
    const auto heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

}  // namespace

TEST_CASE("tellg gives plain offsets and seekg goes forward, from a source that cannot seek") {
    const std::string plain = log_text(400'000);
    const std::string archive = packed(plain);
    io::filtering_istream in(decompressor() | text_source(archive));
    in.exceptions(std::ios::badbit);
    CHECK(in.tellg() == 0);
    CHECK(read_some(in, 10) == plain.substr(0, 10));
    CHECK(in.tellg() == 10);
    for (const std::streamoff place : {11, 500, 70'000, 131'071, 131'080, 390'000}) {
        CHECK(read_some(in.seekg(place), 1) == plain.substr(static_cast<std::size_t>(place), 1));
        CHECK(in.tellg() == place + 1);
    }
    CHECK(fails_with(errc::invalid_argument, [&] { in.seekg(0); }));
}

TEST_CASE("a decompressor seeks anywhere if its source can seek") {
    const std::string plain = log_text(200'000);
    const std::string archive = "skipped" + packed(plain, {.block_size = 8192});
    for (const unsigned threads : {1U, 2U}) {
        io::array_source device(archive.data(), archive.size());
        io::stream<io::array_source> outer(device);
        outer.ignore(7);
        io::filtering_stream<io::input_seekable> in(decompressor({.threads = threads}));
        in.push(outer);
        check_seeks_anywhere(in, plain);
    }
}

TEST_CASE("tellp counts plain bytes, and seekp is an error that leaves no whole archive") {
    std::string archive;
    io::filtering_ostream out(compressor() | text_sink(archive));
    CHECK(out.tellp() == 0);
    CHECK((out << "12345").tellp() == 5);
    out << "678";
    out.pop();
    CHECK(unpacked(archive) == "12345678");

    archive.clear();
    out.push(text_sink(archive));
    out << "12345";
    CHECK(fails_with(errc::invalid_argument, [&] { out.rdbuf()->pubseekpos(2); }));
    CHECK(fails_with(errc::invalid_argument, [&] { out.reset(); }));
    CHECK(fails_with(errc::truncated, [&] { unpacked(archive); }));
}

TEST_CASE("beyond 4 GiB positions are exact and memory is flat") {
    constexpr std::streamoff block = 1 << 20;
    const std::string stream = packed(std::string(block, 'x'), {.block_size = block});
    std::string archive;
    for (int i = 0; i < 4100; ++i) {
        archive += stream;
    }
    archive += packed("end");
    const std::size_t before = heap_in_use();
    io::filtering_istream in(decompressor({.threads = 2}) | text_source(archive));
    CHECK(read_some(in.seekg(4100 * block - 1), 4) == "xend");
    CHECK(in.tellg() == 4100 * block + 3);
    CHECK(heap_in_use() < before + 32 * block);
}

TEST_CASE("an archive_source seeks anywhere in joined archives") {
    const scratch_folder folder;
    const std::string first = log_text(100'000);
    const std::string second = log_text(300'000, 2);
    std::ofstream("joined.hfs") << packed(first, small_blocks) << packed(second, {.level = 2});
    const archive_source source("joined.hfs");
    CHECK(source.contents().size() == 400'000);

    io::stream<archive_source> in(source);
    check_seeks_anywhere(in, first + second);
    io::filtering_istream copy(source);
    std::string restored;
    read_all(copy, restored);
    CHECK(restored == first + second);
    CHECK(fails_with(errc::io, [] { return archive_source("missing.hfs"); }));
    CHECK(fails_with(errc::invalid_argument,
                     [] { return archive_source(std::shared_ptr<const archive>()); }));
}

TEST_CASE("an archive_source gives every byte before a fault, and can seek past it") {
    const std::string plain = log_text(50'000);
    std::string stored = packed(plain, small_blocks);
    const std::string intact = readable_part(stored.substr(0, 20'000));
    const auto open = [&](std::size_t size) {
        return archive_source(
            std::make_shared<const archive>(std::as_bytes(std::span(stored).first(size))));
    };

    io::stream<archive_source> cut(open(20'000));
    std::string output;
    CHECK(fails_with(errc::truncated, [&] { read_all(cut, output); }));
    CHECK(output == intact);

    stored[20'000] ^= 1;
    io::stream<archive_source> damaged(open(stored.size()));
    output.clear();
    CHECK(fails_with(errc::corrupt, [&] { read_all(damaged, output); }));
    CHECK(output == intact);
    damaged.clear();
    CHECK(read_some(damaged.seekg(45'000), 100) == plain.substr(45'000, 100));
}

}  // namespace huffstream::test
