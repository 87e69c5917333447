#include <huffstream/huffstream.hpp>

#include "programs.hpp"

namespace {

void use_whole_buffers() {
    const auto plain = bytes_of(sample());
    for (int level = huffstream::min_level; level <= huffstream::max_level; ++level) {
        const std::vector<std::byte> packed = huffstream::compress(plain, {level, 4096, 2});
        EXPECT(packed.size() < plain.size());
        EXPECT(text_of(huffstream::decompress(packed)) == sample());
    }
    std::vector<std::byte> packed(huffstream::compress_bound(plain.size()));
    packed.resize(huffstream::compress_into(plain, packed));
    EXPECT(packed == huffstream::compress(plain, {}));
    std::vector<std::byte> restored(plain.size());
    EXPECT(huffstream::decompress_into(packed, restored) == plain.size());
    EXPECT(text_of(restored) == sample());
    EXPECT(huffstream::is_archive(std::span(packed).first(huffstream::signature_size)));
    EXPECT(!huffstream::is_archive(plain));

    EXPECT_ERROR(invalid_argument, huffstream::compress(plain, {.block_size = 5}))
    EXPECT_ERROR(over_limit, huffstream::decompress(packed, 10))
    EXPECT_ERROR(truncated, huffstream::decompress(std::span(packed).first(packed.size() - 1)))
    EXPECT_ERROR(not_an_archive, huffstream::decompress(plain))
    packed[100] ^= std::byte{1};
    EXPECT_ERROR(corrupt, huffstream::decompress(packed))
}

void use_streams() {
    std::string restored;
    huffstream::decoder first_reader([&](auto block) { restored += text_of(block); });
    huffstream::decoder reader(std::move(first_reader));
    const huffstream::sink to_reader = [&](std::span<const std::byte> frames) {
        reader.write(frames);
    };
    huffstream::encoder first_writer(to_reader, {.level = 6});
    huffstream::encoder writer(std::move(first_writer));

    writer.write(bytes_of("one"));
    writer.prepare()[0] = std::byte{'\n'};
    writer.commit(1);
    EXPECT(writer.pending() == 4);
    writer.flush();
    reader.flush();
    EXPECT(restored == "one\n" && !reader.at_end() && reader.needed() > 0);
    writer.finish();
    EXPECT(reader.at_end());
    EXPECT_ERROR(invalid_argument, writer.write(bytes_of("late")))

    reader.prepare()[0] = std::byte{0};
    reader.commit(1);
    reader.finish();
    EXPECT(reader.padding() == 1);

    reader = huffstream::decoder([](auto) {}, {});
    writer = huffstream::encoder(to_reader, {});
    writer.write(bytes_of("never finished"));
    writer.flush();
    EXPECT_ERROR(truncated, reader.finish())
}

}  // namespace

void use_huffstream_header() {
    EXPECT(huffstream::version().starts_with("1."));
    EXPECT(!huffstream::kernel_name().empty());
    use_whole_buffers();
    use_streams();
}
