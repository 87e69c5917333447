#include "frame/block_splitter.hpp"

#include <algorithm>
#include <bit>
#include <functional>

#include "base/buffer.hpp"
#include "model/levels.hpp"

namespace huffstream::frame {
namespace {

/// Bytes stay one frame unless some split saves over 2%, since the caller asked for that size.
constexpr std::size_t split_gain_divisor = 50;
/// What a frame costs beside its payload.
constexpr std::size_t frame_overhead = header_size + index_entry_size;
/// The frames of one block may need one more index frame than a single frame would.
constexpr std::size_t index_overhead = header_size + index_prefix_size;
/// About the size of the Huffman table of a text.
constexpr std::size_t usual_table_size = 64;

/// Parts have such sizes. So do default blocks, so the cuts fall where theirs would.
std::size_t power_of_two_below(std::size_t size) {
    return std::bit_floor(size - 1);
}

bool is_clear_gain(std::size_t whole_cost, std::size_t split_cost) {
    return whole_cost > split_cost + split_cost / split_gain_divisor;
}

/// `compress_bound` relies on this test: it allows for one frame for each block.
bool is_smaller(std::span<const header> frames, std::size_t one_payload_size) {
    return total_size(frames) + frames.size() * index_entry_size + index_overhead <
           one_payload_size + frame_overhead;
}

/// The cost of a level 1 frame of `size` bytes with these counts, without the code's padding.
std::size_t estimated_cost(std::size_t size, const huffman::symbol_counts& counts,
                           const kernels::kernel& kernel) {
    if (std::ranges::find(counts, size) != counts.end()) {
        return frame_overhead + 1;  // This is a run frame.
    }
    const std::size_t bits = huffman::coded_bits(counts, huffman::optimal_lengths(counts, kernel));
    return frame_overhead + std::min(size, usual_table_size + bits / 8);
}

}  // namespace

std::size_t total_size(std::span<const header> frames) noexcept {
    std::size_t size = 0;
    for (const header& each : frames) {
        size += each.frame_size();
    }
    return size;
}

std::size_t block_splitter::capacity(std::size_t block_size, int level) noexcept {
    const std::size_t parts = (block_size - 1) / model::default_block_size(level) + 1;
    return block_size + parts * header_size;
}

void block_splitter::encode(byte_view block, int level, byte_span out,
                            std::vector<header>& frames) {
    frames.clear();
    if (level == 1 && block.size() > model::default_block_size(level)) {
        encode_by_counts(block, out, frames);
    } else {
        encode_best(block, level, out, frames);
    }
}

/// A model's size cannot be foreseen, so this codes the bytes whole and in parts. It appends to
/// `frames`, and uses no more of `out` than one stored frame takes.
std::size_t block_splitter::encode_best(byte_view bytes, int level, byte_span out,
                                        std::vector<header>& frames) {
    const header whole = encoder_.encode(bytes, level, out.subspan(header_size, bytes.size()));
    const std::size_t whole_cost = whole.payload_size + frame_overhead;
    const std::size_t part_limit = bytes.size() > model::default_block_size(level)
                                       ? bytes.size()
                                       : encoder_.fitting_size().value_or(0);
    if (part_limit == 0 || whole.kind == kind::run) {
        frames.push_back(whole);
        return whole_cost;
    }

    const std::size_t part_size = power_of_two_below(part_limit);
    buffer memory;
    const byte_span room = memory.room(bytes.size() + (bytes.size() / part_size + 1) * header_size);
    std::vector<header> parts;
    std::size_t split_cost = 0;
    for (std::size_t at = 0; at < bytes.size(); at += part_size) {
        split_cost += encode_best(bytes.subspan(at, std::min(part_size, bytes.size() - at)), level,
                                  room.subspan(total_size(parts)), parts);
    }

    if (is_clear_gain(whole_cost, split_cost) && is_smaller(parts, whole.payload_size)) {
        copy_bytes(room.first(total_size(parts)), out.data());
        frames.insert(frames.end(), parts.begin(), parts.end());
    } else {
        frames.push_back(whole);
    }
    return std::min(whole_cost, split_cost);
}

/// Without a model the byte counts tell the sizes, so each byte is counted and coded only once.
void block_splitter::encode_by_counts(byte_view block, byte_span out, std::vector<header>& frames) {
    parts_.clear();
    huffman::symbol_counts counts;
    plan_parts(block, counts);
    byte_view rest = block;
    byte_span room = out;
    for (const counted_part& part : parts_) {
        frames.push_back(encoder_.encode(rest.first(part.size), 1,
                                         room.subspan(header_size, part.size), &part.counts));
        rest = rest.subspan(part.size);
        room = room.subspan(frames.back().frame_size());
    }
    if (frames.size() > 1 && !is_smaller(frames, block.size())) {
        frames.assign(1, encoder_.encode(block, 1, out.subspan(header_size, block.size())));
    }
}

/// Appends the parts of `bytes` to `parts_`, and sets `counts` to the counts of all `bytes`.
std::size_t block_splitter::plan_parts(byte_view bytes, huffman::symbol_counts& counts) {
    if (bytes.size() <= model::default_block_size(1)) {
        kernel().count(bytes.data(), bytes.size(), counts.data());
        parts_.push_back({bytes.size(), counts});
        return estimated_cost(bytes.size(), counts, kernel());
    }
    const std::size_t earlier_parts = parts_.size();
    const std::size_t cut = power_of_two_below(bytes.size());
    huffman::symbol_counts second_counts;
    std::size_t split_cost = plan_parts(bytes.first(cut), counts);
    split_cost += plan_parts(bytes.subspan(cut), second_counts);
    std::ranges::transform(counts, second_counts, counts.begin(), std::plus());

    const std::size_t whole_cost = estimated_cost(bytes.size(), counts, kernel());
    if (!is_clear_gain(whole_cost, split_cost)) {
        parts_.resize(earlier_parts);
        parts_.push_back({bytes.size(), counts});
    }
    return std::min(whole_cost, split_cost);
}

}  // namespace huffstream::frame
