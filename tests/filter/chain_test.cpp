// The filters among Boost's streams, devices and other filters.

#include <fstream>
#include <thread>

#include <boost/iostreams/combine.hpp>
#include <boost/iostreams/compose.hpp>
#include <boost/iostreams/copy.hpp>
#include <boost/iostreams/device/file.hpp>
#include <boost/iostreams/device/file_descriptor.hpp>
#include <boost/iostreams/filter/counter.hpp>
#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filter/test.hpp>
#include <boost/iostreams/filtering_streambuf.hpp>
#include <boost/iostreams/restrict.hpp>
#include <boost/iostreams/stream.hpp>

#include "filter/chains.hpp"
#include "filter/scratch_folder.hpp"

namespace huffstream::test {

static_assert(std::is_same_v<io::mode_of<compressor>::type, io::dual_use>);
static_assert(std::is_convertible_v<decompressor::category, io::flushable_tag>);
static_assert(std::is_nothrow_copy_constructible_v<compressor>);

TEST_CASE("all four paths agree with the one-shot functions") {
    for (const params settings :
         {params{}, small_blocks, params{1, 4096, 2}, params{2, 0, 1}, params{6, 65536, 0}}) {
        for (const std::size_t size : {0U, 1U, 1023U, 1024U, 1025U, 65536U, 131072U, 400'000U}) {
            const std::string plain = log_text(size);
            const std::string archive = packed(plain, settings);
            for (const path way : both_paths) {
                CAPTURE(size);
                CHECK(sent(compressor(settings), way, plain) == archive);
                CHECK(sent(decompressor(settings), way, archive) == plain);
            }
        }
    }
}

TEST_CASE("Boost's own test of a filter pair passes") {
    CHECK(io::test_filter_pair(compressor(small_blocks), decompressor(), log_text(5000)));
    CHECK(io::test_filter_pair(compressor(), decompressor(), std::string()));
    CHECK(io::test_input_filter(compressor(), log_text(500), packed(log_text(500))));
    CHECK(io::test_output_filter(decompressor(), packed(log_text(500)), log_text(500)));
}

TEST_CASE("settings out of range are refused at once") {
    CHECK(fails_with(errc::invalid_argument, [] { return compressor({.level = 10}); }));
    CHECK(fails_with(errc::invalid_argument, [] { return compressor({.block_size = 5}); }));
}

TEST_CASE("a compressor takes a level, as gzip's does") {
    const std::string plain = log_text(5000);
    CHECK(sent(compressor(6), path::written, plain) == packed(plain, {.level = 6}));
    CHECK(sent(compressor(2U, {}), path::written, plain) == packed(plain, {.level = 2}));
    CHECK(sent(compressor(io::gzip::best_compression), path::read, plain) ==
          packed(plain, {.level = 9}));
    CHECK(sent(compressor({}, {}), path::written, plain) == packed(plain));
    for (const long long level : {-1LL, 0LL, 10LL, (1LL << 32) + 6}) {
        CHECK(fails_with(errc::invalid_argument, [&] { return compressor(level); }));
    }
}

TEST_CASE("a filter may be pushed by reference, and still seeks") {
    compressor writer;
    std::string archive;
    io::filtering_ostream out;
    out.push(boost::ref(writer));
    out.push(text_sink(archive));
    out << "one two";
    CHECK(out.tellp() == 7);
    out.reset();

    decompressor reader;
    io::filtering_istream in;
    in.push(boost::ref(reader));
    in.push(text_source(archive));
    std::string restored;
    in.seekg(4);
    read_all(in, restored);
    CHECK(restored == "two");
}

TEST_CASE("they serve in Boost's other adapters, as gzip's filters do") {
    const std::string plain = log_text(5000);
    const std::string archive = packed(plain);
    std::string output;

    SUBCASE("a stream buffer, and its component") {
        io::filtering_istreambuf in(decompressor() | text_source(archive));
        CHECK(in.component<decompressor>(0) != nullptr);
        io::copy(in, text_sink(output));
        CHECK(output == plain);
    }
    SUBCASE("a stream of a composite, with a derived filter") {
        struct fast_compressor : compressor {};
        io::stream<io::composite<fast_compressor, text_sink>> out(
            io::compose(fast_compressor(), text_sink(output)));
        out << plain;
        out.close();
        CHECK(output == archive);
    }
    SUBCASE("restrict") {
        io::filtering_istream in;
        in.push(io::restrict(decompressor(), 100, 50));
        in.push(text_source(archive));
        read_all(in, output);
        CHECK(output == plain.substr(100, 50));
    }
    SUBCASE("combine") {
        io::filtering_stream<io::bidirectional> both;
        both.push(io::combine(decompressor(), compressor()));
        both.push(io::combine(text_source(archive), text_sink(output)));
        std::string restored;
        both << plain;
        read_all(both, restored);
        both.reset();
        CHECK(restored == plain);
        CHECK(output == archive);
    }
}

TEST_CASE("a link gets a buffer far larger than Boost's default") {
    CHECK(io::optimal_buffer_size(compressor()) >= 65536);
    CHECK(io::optimal_buffer_size(decompressor()) >= 65536);
}

TEST_CASE("copies share nothing") {
    std::array<std::string, 2> archives;
    text_sink first_sink(archives[0]);
    text_sink second_sink(archives[1]);
    compressor first(small_blocks);
    io::write(first, first_sink, "one", 3);
    compressor second = first;
    io::write(second, second_sink, "two", 3);
    compressor moved = std::move(first);
    io::write(moved, first_sink, " more", 5);
    io::close(second, second_sink, std::ios::out);
    io::close(moved, first_sink, std::ios::in | std::ios::out);
    CHECK(unpacked(archives[0]) == "one more");
    CHECK(unpacked(archives[1]) == "two");
}

TEST_CASE("after pop or copy the same filter serves the next device") {
    io::filtering_ostream out(compressor{});
    io::filtering_istream in(decompressor{});
    for (const std::string& plain : {log_text(200'000), std::string(), log_text(50)}) {
        std::string archive;
        out.push(io::back_inserter(archive));
        io::copy(text_source(plain), out);
        CHECK(archive == packed(plain));

        in.push(text_source(archive));
        CHECK(in.get() == (plain.empty() ? EOF : plain[0]));
        CHECK_NOTHROW(in.pop());

        std::string restored;
        in.push(text_source(archive));
        io::copy(in, io::back_inserter(restored));
        CHECK(restored == plain);
    }
}

TEST_CASE("files, descriptors and standard streams serve as devices") {
    const scratch_folder folder;
    const std::string plain = log_text(300'000);
    const auto round_trip = [&](auto&& make_sink, auto&& make_source) {
        {
            auto device = make_sink();
            io::filtering_ostream out(compressor{});
            out.push(device);
            out << plain;
            out.reset();
        }
        auto device = make_source();
        io::filtering_istream in(decompressor{});
        in.push(device);
        std::string restored;
        read_all(in, restored);
        CHECK(restored == plain);
    };
    round_trip([] { return io::file_sink("a"); }, [] { return io::file_source("a"); });
    round_trip([] { return io::file_descriptor_sink("b"); },
               [] { return io::file_descriptor_source("b"); });
    round_trip([] { return std::ofstream("c"); }, [] { return std::ifstream("c"); });
}

TEST_CASE("an array of the right size is filled, and a smaller one is an error") {
    const std::string plain = log_text(5000);
    const std::string archive = packed(plain, small_blocks);
    std::string room(archive.size(), '\0');
    const auto compress_to = [&](std::size_t size) {
        io::filtering_ostream out(compressor(small_blocks) | io::array_sink(room.data(), size));
        out << plain;
        out.reset();
    };
    compress_to(room.size());
    CHECK(room == archive);
    CHECK_THROWS_AS(compress_to(room.size() - 1), std::ios_base::failure);

    room.resize(plain.size());
    const auto restore_to = [&](std::size_t size) {
        io::copy(io::compose(decompressor(), io::array_source(archive.data(), archive.size())),
                 io::array_sink(room.data(), size));
    };
    restore_to(room.size());
    CHECK(room == plain);
    CHECK(fails_with(errc::over_limit, [&] { restore_to(room.size() - 1); }));
}

TEST_CASE("they chain with Boost's filters on either side") {
    const std::string plain = log_text(300'000);
    std::string archive;
    io::filtering_ostream out(io::counter() | io::gzip_compressor() | compressor() |
                              io::gzip_compressor() | io::back_inserter(archive));
    out << plain;
    out.pop();
    CHECK(out.component<io::counter>(0)->characters() == 300'000);

    io::filtering_istream in(io::gzip_decompressor() | decompressor() | io::gzip_decompressor() |
                             text_source(archive));
    std::string restored;
    read_all(in, restored);
    CHECK(restored == plain);
}

TEST_CASE("composed with another filter they lose nothing to the flush before closing") {
    const std::string plain = log_text(5000);
    const auto both = io::compose(compressor(small_blocks), decompressor());
    const auto twice = io::compose(compressor(), compressor());
    std::array<std::string, 2> outputs;
    io::filtering_ostream through_both(both);
    io::filtering_ostream through_twice(twice);
    through_both.push(text_sink(outputs[0]));
    through_twice.push(text_sink(outputs[1]));
    for (io::filtering_ostream* out : {&through_both, &through_twice}) {
        *out << plain << std::flush << plain;
        out->reset();
    }
    CHECK(outputs[0] == plain + plain);
    CHECK(unpacked(unpacked(outputs[1])) == plain + plain);
}

TEST_CASE("after a flush the sink's bytes already give the line") {
    for (const unsigned threads : {1U, 2U}) {
        std::string archive;
        std::string plain;
        io::filtering_ostream out(compressor({1, 1024, threads}) | text_sink(archive));
        for (const std::string& line : {std::string("first"), log_text(500'000), log_text(9)}) {
            out << line << std::endl;
            plain += line + "\n";
            CHECK(readable_part(archive) == plain);
        }
        const std::string flushed = archive;
        out << std::flush << std::flush;
        CHECK(archive == flushed);
        out.reset();
        CHECK(unpacked(archive) == plain);
    }
}

TEST_CASE("a flushed decompressor has passed on every whole frame") {
    const std::string plain = log_text(500'000);
    const std::string archive = packed(plain, small_blocks);
    std::string restored;
    io::filtering_ostream out(decompressor({.threads = 2}) | text_sink(restored));
    out << archive.substr(0, archive.size() - 1) << std::flush;
    CHECK(restored == plain);
}

TEST_CASE("flushes can be ignored") {
    std::string archive;
    io::filtering_ostream out(compressor({}, {.ignore_flushes = true}) | text_sink(archive));
    out << "one" << std::endl << "two" << std::endl;
    CHECK(archive.empty());
    out.reset();
    CHECK(archive == packed("one\ntwo\n"));
}

TEST_CASE("flushing an input chain changes nothing") {
    const std::string plain = log_text(5000);
    io::filtering_istream in(compressor(small_blocks) | text_source(plain));
    std::string archive(1, static_cast<char>(in.get()));
    CHECK(in.strict_sync());
    read_all(in, archive);
    CHECK(archive == packed(plain, small_blocks));
}

TEST_CASE("workers never touch a device") {
    const std::string plain = log_text(3'000'000);
    const auto own_thread_only = [own = std::this_thread::get_id()](std::streamsize wanted) {
        return std::this_thread::get_id() == own ? wanted : -1;
    };
    const params settings{.block_size = 16384, .threads = 2};
    std::string restored;
    io::filtering_ostream out(compressor(settings) | decompressor(settings) |
                              text_sink(restored, own_thread_only));
    for (std::size_t at = 0; at < plain.size(); at += 100'000) {
        out << plain.substr(at, 100'000);
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    out.reset();
    CHECK(restored == plain);
}

}  // namespace huffstream::test
