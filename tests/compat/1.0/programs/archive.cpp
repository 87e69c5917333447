#include <huffstream/archive.hpp>

#include <unistd.h>

#include <cstdlib>

#include "programs.hpp"

namespace {

void read_parts(const huffstream::archive& contents, std::span<const std::byte> packed) {
    EXPECT(contents.size() == sample().size() && contents.compressed_size() == packed.size());
    EXPECT(contents.newlines() == 1000 && contents.finished());
    EXPECT(contents.stream_count() == 1 && contents.frame_count() == 9);
    EXPECT(contents.line_offset(2) == 7 && contents.tail_offset(1) == sample().size() - 10);

    std::string text;
    const huffstream::sink keep = [&](auto block) { text += text_of(block); };
    contents.read_lines(2, 3, keep);
    contents.read_bytes(sample().size() - 5, huffstream::to_end, keep);
    EXPECT(text == "line 2\nline 3\n1000\n");
    std::vector<std::byte> some(4);
    EXPECT(contents.read(2, some) == 4 && text_of(some) == "ne 1");
    EXPECT_ERROR(invalid_argument, contents.read_lines(0, 1, keep))

    const huffstream::frame_info frame = contents.frame(1);
    EXPECT(frame.number == 1 && frame.stream == 0 && frame.kind == "huffman");
    EXPECT(frame.offset == 1024 && frame.plain_size == 1024);
    EXPECT(frame.newlines_before == contents.frame(0).newlines && frame.newlines > 100);
    EXPECT(text_of(huffstream::decode_frame(packed.subspan(frame.position, frame.size))) ==
           sample().substr(1024, 1024));
}

std::size_t copy_from(std::span<const std::byte> from, std::uint64_t position,
                      std::span<std::byte> out) {
    return text_of(from).copy(reinterpret_cast<char*>(out.data()), out.size(), position);
}

void recover_from_damage(std::vector<std::byte> packed) {
    const huffstream::frame_info frame = huffstream::archive(packed).frame(1);
    packed[frame.position + frame.size - 1] ^= std::byte{1};
    std::string text;
    const huffstream::sink keep = [&](auto block) { text += text_of(block); };
    std::vector<huffstream::gap> gaps;
    const huffstream::gap_handler note = [&](const huffstream::gap& gap) { gaps.push_back(gap); };

    const huffstream::recovery result = huffstream::recover(packed, keep, note);
    EXPECT(text == sample().substr(0, 1024) + sample().substr(2048));
    EXPECT(result.recovered == text.size() && result.lost == 1024);
    EXPECT(result.gaps == 1 && !result.complete && gaps.size() == 1);
    const huffstream::gap& gap = gaps.at(0);
    EXPECT(gap.position == frame.position && gap.size == frame.size && !gap.message.empty());
    EXPECT(gap.offset == 1024 && gap.output_offset == 1024);
    EXPECT(gap.lost == 1024 && gap.offset_is_exact);

    std::uint64_t position = 0;
    const huffstream::sequential_source source = [&](std::span<std::byte> out) {
        const std::size_t size = copy_from(packed, position, out);
        position += size;
        return size;
    };
    EXPECT(huffstream::recover(source, keep, {}, {.threads = 2}).recovered == result.recovered);
}

}  // namespace

void use_archive_header() {
    const auto packed = huffstream::compress(bytes_of(sample()), {.block_size = 1024});
    huffstream::archive first(packed);
    huffstream::archive contents(std::move(first));
    read_parts(contents, packed);

    const huffstream::positioned_source source = [&](std::uint64_t position, auto out) {
        return copy_from(packed, position, out);
    };
    contents = huffstream::archive(source, packed.size());
    read_parts(contents, packed);

    std::string path = "compat-XXXXXX";
    const int file = mkstemp(path.data());
    EXPECT(write(file, packed.data(), packed.size()) == std::ssize(packed));
    close(file);
    contents = huffstream::archive(path);
    unlink(path.c_str());
    read_parts(contents, packed);
    EXPECT_ERROR(io, contents = huffstream::archive("no such file"))

    recover_from_damage(packed);
}
