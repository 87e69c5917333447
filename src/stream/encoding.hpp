#pragma once

// What the log writer needs of an encoder, beyond its public face.

#include <huffstream/huffstream.hpp>

#include "frame/header.hpp"

namespace huffstream::stream {

/// An encoder that records its blocks' times at every level.
encoder log_encoder(sink output, const params& settings);

/// Ends the block early, and does not wait for the workers.
void end_block(encoder& coder);

/// Flushes, and then writes the time records that are pending.
void flush_records(encoder& coder);

/// Whether the frame is a time record. See format-spec/times.md.
inline bool is_time_record(const frame::header& fields) noexcept {
    return fields.kind == frame::kind::times;
}

}  // namespace huffstream::stream
