#include "frame/encoder.hpp"

#include <algorithm>

#include "frame/mask.hpp"

namespace huffstream::frame {
namespace {

/// In a smaller block the search for a quicker code takes longer than it saves.
constexpr std::size_t worth_regrouping = huffman::strip_size;

}  // namespace

header encoder::encode(byte_view block, int level, byte_span out) {
    huffman::symbol_counts counts;
    kernel_->count(block.data(), block.size(), counts.data());
    header fields = {.plain_size = static_cast<std::uint32_t>(block.size()),
                     .checksum = kernel_->checksum(block.data(), block.size()),
                     .newlines = counts['\n']};
    const auto finish = [&fields](kind chosen, std::size_t size) {
        fields.kind = chosen;
        fields.payload_size = static_cast<std::uint32_t>(size);
        return fields;
    };

    if (counts[block[0]] == block.size()) {
        out[0] = block[0];
        return finish(kind::run, 1);
    }
    // Each way must beat the next: a model the plain code, and that the block itself.
    const std::size_t plain_code_size =
        level == 1 && block.size() >= worth_regrouping
            ? huffman_.plan(counts, huffman::quick_lengths(counts, *kernel_))
            : huffman_.plan(counts);
    if (level > 1) {
        const byte_span room = out.first(std::min(plain_code_size, block.size()) - 1);
        if (const auto coded = try_models(block, level, room)) {
            apply_mask(out.first(coded->size), fields.checksum, out.data());
            return finish(coded->model == model::kind::lines ? kind::lines : kind::matches,
                          coded->size);
        }
    }
    if (plain_code_size < block.size()) {
        if (const auto size = huffman_.write(block, out.first(block.size() - 1))) {
            return finish(kind::huffman, *size);
        }
    }
    apply_mask(block, fields.checksum, out.data());
    return finish(kind::stored, block.size());
}

std::optional<model::encoding> encoder::try_models(byte_view block, int level, byte_span out) {
    if (out.size() <= model_check_size) {
        return std::nullopt;
    }
    if (!models_) {
        models_ = std::make_unique<model::encoder>(*kernel_);
    }
    auto coded = models_->encode(block, level, out.first(out.size() - model_check_size));
    if (coded) {
        store(&out[coded->size],
              static_cast<std::uint32_t>(kernel_->checksum(out.data(), coded->size)));
        coded->size += model_check_size;
    }
    return coded;
}

}  // namespace huffstream::frame
