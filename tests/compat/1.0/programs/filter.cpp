#include <huffstream/filter.hpp>

#include <boost/iostreams/compose.hpp>
#include <boost/iostreams/copy.hpp>
#include <boost/iostreams/device/array.hpp>
#include <boost/iostreams/device/back_inserter.hpp>
#include <boost/iostreams/filtering_stream.hpp>
#include <boost/iostreams/stream.hpp>

#include "programs.hpp"

namespace {

namespace io = boost::iostreams;

/// Takes a few bytes at a time, which makes the library reach into the link before it.
struct slow_sink : io::sink {
    std::streamsize write(const char* bytes, std::streamsize size) {
        size = std::min<std::streamsize>(size, 100);
        text->append(bytes, bytes + size);
        return size;
    }

    std::string* text;
};

std::string next_line(std::istream& in) {
    std::string line;
    std::getline(in, line);
    return line;
}

}  // namespace

void use_filter_header() {
    std::string packed;
    huffstream::compressor writer;
    writer = huffstream::compressor({.block_size = 1024}, {true, std::chrono::milliseconds(50)});
    io::filtering_ostream out(writer | slow_sink{{}, &packed});
    out << sample() << std::flush;
    EXPECT(out.tellp() == std::ssize(sample()));
    out.reset();
    EXPECT(packed == text_of(huffstream::compress(bytes_of(sample()), {.block_size = 1024})));

    io::filtering_istream in(huffstream::decompressor({.threads = 1}) |
                             io::array_source(packed.data(), packed.size()));
    in.seekg(-10, std::ios::end);
    EXPECT(next_line(in) == "line 1000");
    in.seekg(7);
    EXPECT(next_line(in) == "line 2");
    in.reset();

    std::string restored;
    huffstream::decompressor reader;
    EXPECT_ERROR(truncated, io::copy(io::array_source(packed.data(), packed.size() - 1),
                                     io::compose(boost::ref(reader), io::back_inserter(restored))))
    EXPECT(restored == sample());
    writer = huffstream::compressor({}, {.ignore_flushes = true});

    const huffstream::archive_source source(
        std::make_shared<const huffstream::archive>(bytes_of(packed)));
    io::stream<huffstream::archive_source> contents(source);
    contents.seekg(static_cast<std::streamoff>(source.contents().line_offset(700)));
    EXPECT(next_line(contents) == "line 700");
    EXPECT_ERROR(io, huffstream::archive_source("no such file"))
}
