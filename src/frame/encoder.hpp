#pragma once

#include <cstddef>
#include <memory>
#include <optional>

#include "base/buffer.hpp"
#include "base/bytes.hpp"
#include "frame/header.hpp"
#include "huffman/sequence_encoder.hpp"
#include "kernels/kernel.hpp"
#include "model/model.hpp"

namespace huffstream::frame {

/// Turns blocks into data frames' payloads. It keeps memory between blocks, and no other state.
class encoder {
public:
    explicit encoder(const kernels::kernel& kernel) noexcept : kernel_(&kernel), huffman_(kernel) {}

    /// Writes the payload of a block of 1 byte to 16 MiB to `out`, which is as large as the block.
    /// Returns its header, in which the stream has yet to set the offset and link.
    /// A caller that has counted the block's bytes may pass `known_counts`.
    header encode(byte_view block, int level, byte_span out,
                  const huffman::symbol_counts* known_counts = nullptr);

    /// Set if a limit of the line model hurt the latest block. Parts below this size may do better.
    [[nodiscard]] std::optional<std::size_t> fitting_size() const noexcept { return fitting_size_; }

    [[nodiscard]] const kernels::kernel& kernel() const noexcept { return *kernel_; }

private:
    model::encoding try_models(byte_view block, int level, byte_span out);

    const kernels::kernel* kernel_;
    huffman::sequence_encoder huffman_;
    std::unique_ptr<model::encoder> models_;
    std::optional<std::size_t> fitting_size_;
};

}  // namespace huffstream::frame
