#pragma once

#include <cstdint>
#include <memory>

#include "base/buffer.hpp"
#include "base/bytes.hpp"
#include "frame/header.hpp"
#include "huffman/observer.hpp"
#include "huffman/sequence_decoder.hpp"
#include "kernels/kernel.hpp"
#include "model/model.hpp"

namespace huffstream::frame {

/// Turns data frames back into blocks. It keeps memory between frames, and no other state.
class decoder {
public:
    /// `watcher`, if not null, must outlive the decoder. It sees sequences before they are
    /// verified.
    explicit decoder(const kernels::kernel& kernel,
                     const huffman::observer* watcher = nullptr) noexcept
        : kernel_(&kernel), watcher_(watcher), huffman_(kernel, watcher) {}

    /// Verifies the frame at byte `position` of an archive, and fills its block if it has one. The
    /// spans have the header's sizes. On `errc::corrupt` the block is left zeroed.
    ///
    /// Returns false for a lines frame to which `is_wanted` says no. Then only the payload's own
    /// checksum has been verified, and `block` is untouched.
    bool decode(const header& fields, byte_view payload, byte_span block, std::uint64_t position,
                const model::outline_test* is_wanted = nullptr);

    [[nodiscard]] const kernels::kernel& kernel() const noexcept { return *kernel_; }

private:
    [[nodiscard]] std::size_t newlines_in(byte_view block, kind decoded_as) const;
    void expand(const header& fields, byte_view payload, byte_span block);
    bool expand_model(const header& fields, byte_view payload, byte_span block,
                      const model::outline_test* is_wanted);

    const kernels::kernel* kernel_;
    const huffman::observer* watcher_;
    huffman::sequence_decoder huffman_;
    std::unique_ptr<model::decoder> models_;
    buffer unmasked_;
};

/// Verifies the payload of an index, end or skippable frame. Throws `errc::corrupt`.
void check_payload(const header& fields, byte_view payload, std::uint64_t position);

}  // namespace huffstream::frame
