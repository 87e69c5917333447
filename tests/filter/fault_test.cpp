// Bad archives, and devices that are slow, short or dead.

#include <fstream>

#include <boost/iostreams/compose.hpp>
#include <boost/iostreams/copy.hpp>
#include <boost/iostreams/device/file.hpp>
#include <boost/iostreams/device/file_descriptor.hpp>

#include "filter/chains.hpp"

namespace huffstream::test {
namespace {

constexpr filter_options no_retries{.timeout = std::chrono::milliseconds(0)};

struct device_failure : std::runtime_error {
    device_failure() : std::runtime_error("the device failed") {}
};

/// Throws at one call, and works before and after it.
throttle failing_at(int call) {
    return [call](std::streamsize wanted) mutable {
        if (call-- == 0) {
            throw device_failure();
        }
        return wanted;
    };
}

template <class Device>
std::optional<error> error_writing(Device&& device, std::string_view plain) {
    io::filtering_ostream out(compressor(small_blocks, no_retries));
    out.push(device);
    out << plain;
    return error_of([&] { out.reset(); });
}

}  // namespace

TEST_CASE("an archive cut at any byte is an error, after a true prefix") {
    const std::string plain = log_text(2100);
    const std::string archive = packed(plain, small_blocks);
    for (std::size_t size = 0; size < archive.size(); ++size) {
        const std::string cut = archive.substr(0, size);
        for (const path way : both_paths) {
            std::string output;
            CAPTURE(size);
            CHECK(fails_with(errc::truncated, [&] { send(decompressor(), way, cut, output); }));
            CHECK(output == readable_part(cut));
        }
    }
}

TEST_CASE("damage is an error after every block before it, with threads too") {
    const std::string plain = log_text(2'000'000);
    std::string archive = packed(plain, {.block_size = 16384});
    const std::size_t place = archive.size() * 3 / 4;
    const std::string intact = readable_part(archive.substr(0, place));
    archive[place] ^= 4;
    for (const unsigned threads : {1U, 2U}) {
        for (const path way : both_paths) {
            std::string output;
            const decompressor filter({.threads = threads});
            CHECK(fails_with(errc::corrupt, [&] { send(filter, way, archive, output); }));
            CHECK(output == intact);
        }
    }
}

TEST_CASE("foreign data and junk are errors, and padding is not") {
    const std::string archive = packed("data");
    for (const path way : both_paths) {
        CHECK(fails_with(errc::not_an_archive, [&] { sent(decompressor(), way, log_text(99)); }));
        CHECK(sent(decompressor(), way, archive + std::string(999, '\0')) == "data");
        std::string output;
        const auto thrown = error_of([&] { send(decompressor(), way, archive + "junk", output); });
        REQUIRE(thrown);
        CHECK(thrown->offset() == archive.size());
        CHECK(output == "data");
    }
}

TEST_CASE("an istream shows an error as badbit, and closing throws it and resets") {
    const std::string archive = packed("one\ntwo\n");
    io::filtering_istream in(decompressor() | text_source({archive.data(), archive.size() - 1}));
    for (std::string line; std::getline(in, line);) {
    }
    CHECK(in.bad());
    CHECK(fails_with(errc::truncated, [&] { in.pop(); }));
    in.pop();
    in.push(text_source(archive));
    std::string restored;
    read_all(in, restored);
    CHECK(restored == "one\ntwo\n");
}

TEST_CASE("joined archives may arrive 0 to 64 bytes at a time") {
    const std::string first = log_text(3000);
    const std::string second = log_text(5000, 2);
    const std::string archive = packed("") + packed(first, small_blocks) + packed("") +
                                packed(second, {.level = 6}) + packed("");
    for (std::size_t most = 1; most <= 64; ++most) {
        std::string restored;
        io::copy(io::compose(decompressor(), text_source(archive, erratic(most))),
                 io::back_inserter(restored));
        CHECK(restored == first + second);
    }
}

TEST_CASE("read returns 0 only when the source would block, and -1 only at the end") {
    const std::string plain = log_text(20'000);
    const std::string archive = packed("") + packed(plain, small_blocks) + packed(plain);
    bool blocked = false;
    text_source source(archive, [&, limit = erratic(900)](std::streamsize wanted) {
        const std::streamsize most = limit(wanted) / 100 * 100;
        blocked = most == 0;
        return most;
    });
    decompressor filter;
    std::string restored;
    std::array<char, 700> chunk{};
    for (std::streamsize size = 0; size != -1; size = io::read(filter, source, chunk.data(), 700)) {
        CHECK((size != 0 || blocked || restored.empty()));
        restored.append(chunk.data(), chunk.data() + size);
    }
    CHECK(restored == plain + plain);
    CHECK(io::read(filter, source, chunk.data(), 700) == -1);
}

TEST_CASE("a frame is delivered without waiting for a byte beyond it") {
    std::string archive;
    encoder writer([&](auto frames) { archive += to_text(frames); });
    writer.write(to_bytes("a live line\n"));
    writer.flush();
    io::filtering_istream in(decompressor() | text_source(archive, failing_at(1)));
    std::string line;
    CHECK(std::getline(in, line));
    CHECK(line == "a live line");
    CHECK_NOTHROW(in.reset());
}

TEST_CASE("threads hold back no frame while the source would block") {
    const std::string plain = log_text(1'000'000);
    const std::string archive = packed(plain, {.block_size = 16384});
    text_source source(archive, filling_up(std::ssize(archive) - 1));
    decompressor filter({.threads = 2});
    std::string chunk(50'000, '\0');
    std::string restored;
    while (const std::streamsize size = io::read(filter, source, chunk.data(), 50'000)) {
        REQUIRE(size > 0);
        restored.append(chunk.data(), chunk.data() + size);
    }
    CHECK(restored == plain);
}

TEST_CASE("a chain's sink may take 0 to a few bytes at a time, and none is repeated") {
    const std::string plain = log_text(30'000);
    for (const std::size_t most : {1U, 7U, 500U, 5000U}) {
        for (const bool ignore_flushes : {false, true}) {
            std::string archive;
            io::filtering_ostream out(compressor(small_blocks, {.ignore_flushes = ignore_flushes}) |
                                      text_sink(archive, erratic(most)));
            out << plain << std::flush << plain << std::flush;
            out.reset();
            CHECK(unpacked(archive) == plain + plain);
        }
    }
}

TEST_CASE("a sink that fills up at any point is an error, and holds a true prefix") {
    const std::string plain = log_text(9000);
    const std::string whole = packed(plain, small_blocks);
    for (std::streamsize room = std::ssize(whole) - 1; room >= 0; room -= 37) {
        std::string archive;
        const auto thrown = error_writing(text_sink(archive, filling_up(room)), plain);
        REQUIRE(thrown);
        CHECK(thrown->code() == errc::io);
        CHECK(whole.starts_with(archive));
    }
}

TEST_CASE("a dead sink is an error in bounded time, also from close and compose") {
    std::ofstream never_opened;
    CHECK(error_writing(never_opened, ""));
    CHECK(error_writing(never_opened, log_text(200'000)));
    std::string nothing;
    const text_sink dead(nothing, filling_up(0));
    const filter_options brief{.timeout = std::chrono::milliseconds(20)};
    CHECK(fails_with(errc::io,
                     [&] { io::copy(text_source(""), io::compose(compressor({}, brief), dead)); }));
    CHECK(fails_with(errc::io, [&] {
        io::copy(text_source(packed("x")), io::compose(decompressor({}, brief), dead));
    }));
}

TEST_CASE("a sink that stalls for less than the timeout is waited for") {
    const auto wakes = std::chrono::steady_clock::now() + std::chrono::milliseconds(30);
    std::string archive;
    const text_sink slow(archive, [wakes](std::streamsize wanted) {
        return std::chrono::steady_clock::now() < wakes ? 0 : wanted;
    });
    io::copy(text_source("late"), io::compose(compressor(), slow));
    CHECK(unpacked(archive) == "late");
}

TEST_CASE("a full disk is named, however little was written") {
    const auto is_named = [](const std::optional<error>& thrown) {
        return thrown && thrown->what() == std::string("cannot write: No space left on device");
    };
    for (const std::string& plain : {std::string(), log_text(3000), log_text(300'000)}) {
        CHECK(is_named(error_writing(io::file_sink("/dev/full"), plain)));
        CHECK(is_named(error_writing(std::ofstream("/dev/full"), plain)));
    }
    CHECK(is_named(error_writing(io::file_descriptor_sink("/dev/full"), "little")));
    CHECK_THROWS_AS(error_writing(io::file_descriptor_sink("/dev/full"), log_text(300'000)),
                    std::ios_base::failure);
}

TEST_CASE("a failed flush sets badbit") {
    io::filtering_ostream out(compressor() | io::file_sink("/dev/full"));
    CHECK((out << "line" << std::endl).bad());
}

TEST_CASE("the first error sticks until close, and no end frame follows it") {
    const std::string plain = log_text(5000);
    std::string archive;
    text_sink device(archive, failing_at(2));
    compressor filter(small_blocks);
    CHECK_THROWS_AS(io::write(filter, device, plain.data(), 5000), device_failure);
    CHECK_THROWS_AS(io::write(filter, device, plain.data(), 5000), device_failure);
    CHECK_THROWS_AS(io::flush(filter, device), device_failure);
    CHECK_THROWS_AS(io::close(filter, device, std::ios::out), device_failure);
    CHECK(fails_with(errc::truncated, [&] { unpacked(archive); }));
    CHECK(plain.starts_with(readable_part(archive)));

    archive.clear();
    io::write(filter, device, "again", 5);
    io::close(filter, device, std::ios::out);
    CHECK(unpacked(archive) == "again");
}

TEST_CASE("an error that Boost swallows while closing still comes out") {
    std::string archive;
    io::filtering_ostream out(compressor(small_blocks) | text_sink(archive, failing_at(0)));
    out << log_text(30'000);
    CHECK(out.good());
    CHECK_THROWS_AS(out.reset(), device_failure);
    CHECK(fails_with(errc::truncated, [&] { unpacked(archive); }));
}

TEST_CASE("a source that fails gives a compressor's reader the error, and no end frame") {
    const std::string plain = log_text(50'000);
    io::filtering_istream in(compressor(small_blocks) | text_source(plain, failing_at(3)));
    std::string archive;
    CHECK_THROWS_AS(read_all(in, archive), device_failure);
    CHECK(fails_with(errc::truncated, [&] { unpacked(archive); }));
    CHECK(plain.starts_with(readable_part(archive)));
}

}  // namespace huffstream::test
