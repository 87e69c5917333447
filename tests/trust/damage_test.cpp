// Every truncation and every flipped bit, of small archives of each kind.

#include <doctest/doctest.h>

#include <algorithm>
#include <set>
#include <string>

#include "conformance/generator/forge.hpp"
#include "kernels/select.hpp"
#include "stream/archives.hpp"
#include "trust/inputs.hpp"

namespace huffstream::test {
namespace {

struct sample {
    std::string name;
    bytes archive;
};

std::vector<sample> samples() {
    const forge::frames noted = {forge::other_frame(forge::skippable, "note"),
                                 forge::stored_frame("a\n")};
    return {{"empty", compress({})},
            {"stored", compress(random_bytes(21))},
            {"run", compress(bytes(300, std::byte{'\n'}))},
            {"huffman", compress(log_bytes(300))},
            {"matches", compress(echoing_bytes(1500), {.level = 2})},
            {"lines", compress(log_bytes(2000), {.level = 3})},
            {"skippable", to_bytes(forge::spell(forge::whole_stream(noted)))},
            {"index", compress(bytes(9 * 1024), {.block_size = 1024})},
            {"joined",
             joined({compress(to_bytes("one\n")), compress({}), compress(to_bytes("two\n"))})}};
}

/// Where a frame starts, and the contents before it.
struct frame_edge {
    std::size_t position = 0;
    std::size_t contents = 0;
    bool after_stream = false;
};

/// The start of the frame that holds byte `at`.
frame_edge edge_before(std::span<const std::byte> archive, std::size_t at) {
    for (frame_edge edge;;) {
        const frame::header fields = header_of(archive.subspan(edge.position));
        if (at < edge.position + fields.frame_size()) {
            return edge;
        }
        edge = {edge.position + fields.frame_size(), edge.contents + fields.plain_size,
                fields.kind == frame::kind::end};
    }
}

/// Whether both ways to decode fail like this, having given `prefix` and no other byte.
bool both_refuse(std::span<const std::byte> archive, errc cause, std::size_t offset,
                 const bytes& plain, std::size_t prefix) {
    bytes expected(plain.begin(), plain.begin() + static_cast<std::ptrdiff_t>(prefix));
    const outcome streamed = decoded(archive, 100);
    if (!streamed.says(cause, offset, "") || streamed.plain != expected) {
        return false;
    }
    bytes buffer(plain.size());
    const auto fault = error_of([&] { decompress_into(archive, buffer); });
    expected.resize(buffer.size());
    return fault && fault->code() == cause && fault->offset() == offset && buffer == expected;
}

TEST_CASE("the damaged samples have frames of every kind") {
    std::set<frame::kind> kinds;
    for (const sample& each : samples()) {
        for (const bytes& one : frames_of(each.archive)) {
            kinds.insert(header_of(one).kind);
        }
    }
    CHECK(kinds.size() == 8);
}

TEST_CASE("every truncation is an error at the cut, after exactly the whole frames") {
    for (const sample& each : samples()) {
        const bytes plain = decompress(each.archive);
        for (std::size_t size = 0; size < each.archive.size(); ++size) {
            const frame_edge edge = edge_before(each.archive, size);
            // A cut between two streams leaves a whole archive, which nothing can tell.
            if (!edge.after_stream || edge.position != size) {
                INFO(each.name, " cut to ", size);
                REQUIRE(both_refuse(std::span(each.archive).first(size), errc::truncated, size,
                                    plain, edge.contents));
            }
        }
    }
}

TEST_CASE("every flipped bit is damage in its frame, after exactly the frames before") {
    for (const sample& each : samples()) {
        const bytes plain = decompress(each.archive);
        bytes archive = each.archive;
        for (std::size_t bit = 0; bit < 8 * archive.size(); ++bit) {
            const frame_edge edge = edge_before(each.archive, bit / 8);
            const auto flip = static_cast<std::byte>(1U << bit % 8);
            archive[bit / 8] ^= flip;
            for (const kernels::kernel* kernel : kernels::available()) {
                INFO(each.name, " with bit ", bit, " flipped, on ", std::string(kernel->name));
                const kernels::scoped_choice choice(*kernel);
                REQUIRE(both_refuse(archive, errc::corrupt, edge.position, plain, edge.contents));
                // Checksums catch the others before a kernel's own loops see them.
                if (each.name != "huffman") {
                    break;
                }
            }
            archive[bit / 8] ^= flip;
        }
    }
}

}  // namespace
}  // namespace huffstream::test
