// The Huffman, match and line decoders with no checksum in the way, against the second decoder.
// The input is a frame, so that any archive is a seed, but only its kind, sizes and mask count.

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "base/malformed.hpp"
#include "decoder/decoder.hpp"
#include "frame/header.hpp"
#include "frame/mask.hpp"
#include "huffman/sequence_decoder.hpp"
#include "model/model.hpp"
#include "support.hpp"

using namespace huffstream;
using fuzz::expect;

namespace {

struct problem {
    frame::kind kind;
    std::size_t block_size;
    spec::bytes payload;
};

std::size_t check_size(frame::kind kind) {
    return kind == frame::kind::huffman ? 0 : frame::model_check_size;
}

std::optional<problem> parse(byte_view input) {
    if (input.size() < frame::header_size) {
        return std::nullopt;
    }
    const frame::kind kind{input[5]};
    const std::size_t block_size = load<std::uint32_t>(&input[8]);
    const std::size_t size =
        std::min<std::size_t>(load<std::uint32_t>(&input[12]), input.size() - frame::header_size);
    if (kind < frame::kind::huffman || kind > frame::kind::lines || block_size == 0 ||
        block_size > fuzz::max_plain_size || size <= check_size(kind)) {
        return std::nullopt;
    }
    problem result = {kind, block_size, spec::bytes(size - check_size(kind))};
    frame::apply_mask(input.subspan(frame::header_size, result.payload.size()),
                      kind == frame::kind::huffman ? 0 : load<std::uint64_t>(&input[24]),
                      result.payload.data());
    return result;
}

/// Writes it as a frame with a mask of zeros, and returns the size.
std::size_t spell(const problem& posed, byte_span room) {
    const std::size_t size =
        std::min(posed.payload.size() + check_size(posed.kind), room.size() - frame::header_size);
    frame::write_header({.kind = posed.kind,
                         .plain_size = static_cast<std::uint32_t>(posed.block_size),
                         .payload_size = static_cast<std::uint32_t>(size)},
                        room.first<frame::header_size>());
    copy_bytes(byte_view(posed.payload).first(size - check_size(posed.kind)),
               &room[frame::header_size]);
    return frame::header_size + size;
}

/// The block, if the payload starts with a sound one, and the bytes that it takes.
std::optional<std::pair<spec::bytes, std::size_t>> read_by_second(const problem& posed) {
    static constexpr std::array readers = {spec::read_coded_sequence, spec::read_matches,
                                           spec::read_lines};
    const auto which =
        static_cast<std::size_t>(posed.kind) - static_cast<std::size_t>(frame::kind::huffman);
    try {
        spec::reader in(posed.payload);
        spec::bytes block = readers.at(which)(in, posed.block_size);
        return std::pair(std::move(block), in.bytes_read());
    } catch (const spec::refusal&) {
        return std::nullopt;
    }
}

/// Most changes alter a size. Mending those lets the values be compared, not just the refusals.
void mend_sizes(problem& posed) {
    problem roomy = posed;
    roomy.payload.resize(posed.payload.size() + 64);
    roomy.block_size += posed.kind == frame::kind::lines ? 4096 : 0;
    if (const auto read = read_by_second(roomy)) {
        roomy.block_size = read->first.size();
        roomy.payload.resize(read->second);
        posed = roomy;
    }
}

class decoders {
public:
    explicit decoders(const kernels::kernel& kernel)
        : huffman_(kernel, &watcher_), models_(kernel, &watcher_) {}

    std::optional<spec::bytes> decode(const problem& posed) {
        spec::bytes block(posed.block_size);
        try {
            if (posed.kind != frame::kind::huffman) {
                models_.decode(
                    posed.kind == frame::kind::lines ? model::kind::lines : model::kind::matches,
                    posed.payload, block);
                return block;
            }
            if (huffman_.read(posed.payload, block, "") != posed.payload.size()) {
                return std::nullopt;
            }
        } catch (const malformed&) {
            return std::nullopt;
        }
        expect(huffman_.newlines() ==
                   static_cast<std::size_t>(std::count(block.begin(), block.end(), '\n')),
               "newlines are counted right");
        return block;
    }

private:
    /// What --explain relies on.
    const huffman::observer watcher_ = [](std::string_view, const huffman::code_lengths& lengths,
                                          byte_view symbols) {
        expect(symbols.empty() || lengths[symbols.back()] != 0, "a watched symbol has a code");
    };
    huffman::sequence_decoder huffman_;
    model::decoder models_;
};

}  // namespace

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size,
                                               std::size_t capacity, unsigned seed) {
    test::random_source random(seed);
    auto posed = parse({data, size});
    if (!posed || capacity < size || random.below(16) == 0) {
        return LLVMFuzzerMutate(data, size, capacity);
    }
    const std::size_t old_size = posed->payload.size();
    posed->payload.resize(old_size + 256);
    posed->payload.resize(LLVMFuzzerMutate(posed->payload.data(), old_size, posed->payload.size()));
    if (random.below(4) != 0) {
        mend_sizes(*posed);
    }
    return spell(*posed, {data, capacity});
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const auto posed = parse({data, size});
    if (!posed) {
        return 0;
    }
    const auto second = read_by_second(*posed);
    const bool sound = second && second->first.size() == posed->block_size &&
                       second->second == posed->payload.size();

    test::random_source random = fuzz::random_for({data, size});
    decoders ours(fuzz::any_kernel(random));
    const auto block = ours.decode(*posed);
    expect(block.has_value() == sound, "both decoders accept the same payloads");
    if (sound) {
        expect(*block == second->first, "both decoders give the same block");
        problem spoiled = *posed;
        spoiled.payload[random.below(spoiled.payload.size())] ^= 1;
        ours.decode(spoiled);
        expect(ours.decode(*posed) == block, "a decoder keeps nothing from the frame before");
    }
    return 0;
}
