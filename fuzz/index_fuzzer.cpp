// Forged index and end frames in a stream that is long enough for three index frames, which no
// mutation of bytes would reach. The data frames stay genuine, so no byte that is read may be
// wrong.

#include <huffstream/archive.hpp>

#include "archive/fixtures.hpp"
#include "script.hpp"

using namespace huffstream;
using fuzz::expect;
using test::bytes;

namespace {

struct long_stream {
    bytes plain = test::log_bytes(2 * frame::max_index_entries + 20);
    bytes packed = test::pack_bytewise(plain);
    /// The index frames and the end frame.
    std::vector<test::placed_frame> targets = test::frames_of(packed);

    long_stream() {
        std::erase_if(targets,
                      [](const test::placed_frame& each) { return each.fields.is_data(); });
    }
};

/// A number near the old one, near a position that means something, or any at all.
std::uint64_t forged_number(fuzz::script& script, const long_stream& sound, std::uint64_t old) {
    const std::uint64_t step = script.size(16) - 1;
    switch (script.below(5)) {
        case 0:
            return old + step;
        case 1:
            return old - step;
        case 2:
            return sound.targets[script.below(sound.targets.size())].position;
        case 3:
            return step * (frame::header_size + 1);
        default:
            return script.ConsumeIntegral<std::uint64_t>();
    }
}

void forge_number(fuzz::script& script, const long_stream& sound, bytes& packed) {
    test::placed_frame target = sound.targets[script.below(sound.targets.size())];
    const byte_span whole =
        as_writable_numbers(packed).subspan(target.position, target.fields.frame_size());
    const byte_span payload = whole.subspan(frame::header_size);
    const std::size_t place = script.below(8);
    if (place == 0) {
        target.fields.offset = forged_number(script, sound, target.fields.offset);
    } else if (place == 1) {
        target.fields.payload_size += static_cast<std::uint32_t>(16 * script.below(3) - 16);
    } else {
        const std::size_t at =
            place < 5 ? 8 * (place - 2) : 4 * script.below(payload.size() / 4 - 1);
        store(&payload[at], forged_number(script, sound, load<std::uint64_t>(&payload[at])));
    }
    target.fields.checksum = frame::checksum(payload) + (script.below(8) == 7 ? 1 : 0);
    frame::write_header(target.fields, whole.first<frame::header_size>());
}

void read_parts(fuzz::script& script, const archive& opened, const bytes& plain) {
    for (int reads = 0; reads < 3; ++reads) {
        const std::size_t offset = script.below(plain.size());
        test::error_of([&] {
            bytes part(script.size(4));
            part.resize(opened.read(offset, part));
            expect(part == test::slice(plain, offset, offset + part.size()), "bytes are right");
        });
        test::error_of([&] {
            const std::uint64_t line = 1 + script.below(200);
            opened.read_lines(line, line, [](std::span<const std::byte>) {});
            expect(opened.tail_offset(line) <= opened.size(), "a tail starts within the contents");
        });
    }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const long_stream sound;
    static bytes packed;
    packed = sound.packed;
    fuzz::script script(data, size);
    for (std::size_t left = 1 + script.below(4); left > 0; --left) {
        forge_number(script, sound, packed);
    }
    std::size_t bytes_read = 0;
    test::error_of([&] {
        read_parts(script, archive(test::counting_input(packed, bytes_read)), sound.plain);
    });
    expect(bytes_read <= 16 * packed.size(), "no loop is followed");
    return 0;
}
