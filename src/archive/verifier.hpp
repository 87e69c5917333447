#pragma once

#include <cstdint>

#include "base/buffer.hpp"
#include "base/bytes.hpp"
#include "frame/decoder.hpp"
#include "frame/header.hpp"
#include "kernels/select.hpp"

namespace huffstream::archives {

/// Verifies a frame of any kind, and fills its block. Throws `errc::corrupt`.
inline void open_frame(frame::decoder& decoder, const frame::header& fields, byte_view payload,
                       byte_span block, std::uint64_t position) {
    if (fields.is_data()) {
        decoder.decode(fields, payload, block, position);
    } else {
        frame::check_payload(fields, payload, position);
    }
}

/// Opens frames, and keeps the last one's block.
class verifier {
public:
    /// Returns the block, which is empty unless this is a data frame, or throws `errc::corrupt`.
    byte_view open(const frame::header& fields, byte_view payload, std::uint64_t position) {
        block_ = {};
        const byte_span block = room_.room(fields.plain_size);
        open_frame(decoder_, fields, payload, block, position);
        block_ = block;
        return block_;
    }

    [[nodiscard]] byte_view block() const noexcept { return block_; }

private:
    frame::decoder decoder_{kernels::active()};
    buffer room_;
    byte_view block_;
};

}  // namespace huffstream::archives
