#include "frame/encoder.hpp"

#include <algorithm>

#include "frame/mask.hpp"

namespace huffstream::frame {
namespace {

/// In a smaller block, the search for a quicker Huffman code takes longer than it saves.
constexpr std::size_t min_regroup_size = huffman::strip_size;

/// Stands for "no model was tried or none fits". Its size loses every comparison.
constexpr model::encoding no_model = {model::kind::matches, SIZE_MAX, std::nullopt};

}  // namespace

header encoder::encode(byte_view block, int level, byte_span out,
                       const huffman::symbol_counts* known_counts) {
    fitting_size_.reset();
    header fields = {.plain_size = static_cast<std::uint32_t>(block.size()),
                     .checksum = kernel_->checksum(block.data(), block.size())};
    const auto finish = [&fields](kind chosen, std::size_t size, std::size_t newlines) {
        fields.kind = chosen;
        fields.payload_size = static_cast<std::uint32_t>(size);
        fields.newlines = static_cast<std::uint32_t>(newlines);
        return fields;
    };
    const auto finish_model = [&](const model::encoding& coded, std::size_t newlines) {
        apply_mask(out.first(coded.size), fields.checksum, out.data());
        return finish(coded.model == model::kind::lines ? kind::lines : kind::matches, coded.size,
                      newlines);
    };

    if (std::equal(block.begin() + 1, block.end(), block.begin())) {
        out[0] = block[0];
        return finish(kind::run, 1, block[0] == '\n' ? block.size() : 0);
    }

    // A model is used only if it beats Huffman coding alone. Either is used only if it is smaller
    // than the block, which is otherwise stored.
    const byte_span smaller = out.first(block.size() - 1);
    const model::encoding modelled = level > 1 ? try_models(block, level, smaller) : no_model;
    if (modelled.size <= block.size() / 8) {
        // A Huffman code takes at least a bit for each byte, so it cannot win.
        return finish_model(modelled, modelled.newlines
                                          ? *modelled.newlines
                                          : kernel_->count_byte(block.data(), block.size(), '\n'));
    }
    huffman::symbol_counts counts;
    if (known_counts != nullptr) {
        counts = *known_counts;
    } else {
        kernel_->count(block.data(), block.size(), counts.data());
    }
    const std::size_t huffman_size =
        level == 1 && block.size() >= min_regroup_size
            ? huffman_.plan(counts, huffman::quick_lengths(counts, *kernel_))
            : huffman_.plan(counts);
    if (modelled.size < huffman_size) {
        return finish_model(modelled, counts['\n']);
    }
    if (huffman_size < block.size()) {
        if (const auto size = huffman_.write(block, smaller)) {
            return finish(kind::huffman, *size, counts['\n']);
        }
    }
    apply_mask(block, fields.checksum, out.data());
    return finish(kind::stored, block.size(), counts['\n']);
}

model::encoding encoder::try_models(byte_view block, int level, byte_span out) {
    if (out.size() <= model_check_size) {
        return no_model;
    }
    if (!models_) {
        models_ = std::make_unique<model::encoder>(*kernel_);
    }
    const auto coded = models_->encode(block, level, out.first(out.size() - model_check_size));
    fitting_size_ = models_->fitting_size();
    if (!coded) {
        return no_model;
    }
    store(&out[coded->size],
          static_cast<std::uint32_t>(kernel_->checksum(out.data(), coded->size)));
    return {coded->model, coded->size + model_check_size, coded->newlines};
}

}  // namespace huffstream::frame
