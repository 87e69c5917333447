#pragma once

#include <cstdint>

#include <huffstream/archive.hpp>

#include "frame/header.hpp"

namespace huffstream::stream {

/// A place between two frames, as the sums of all that comes before it.
struct boundary {
    /// Bytes of the archive.
    std::uint64_t position = 0;
    /// Bytes of the contents.
    std::uint64_t offset = 0;
    std::uint64_t newlines = 0;
    /// Only those that an index lists: not index and end frames.
    std::uint64_t frames = 0;
    /// Those that have ended.
    std::uint64_t streams = 0;
    /// The plain bytes since the last end frame: what the next header must give as its offset.
    std::uint64_t stream_offset = 0;

    void pass(const frame::header& fields) noexcept {
        position += fields.frame_size();
        offset += fields.plain_size;
        newlines += fields.newlines;
        frames += fields.is_listed() ? 1U : 0U;
        stream_offset += fields.plain_size;
        if (fields.kind == frame::kind::end) {
            ++streams;
            stream_offset = 0;
        }
    }

    [[nodiscard]] boundary after(const frame::header& fields) const noexcept {
        boundary next = *this;
        next.pass(fields);
        return next;
    }

    /// Describes the frame that starts here.
    [[nodiscard]] frame_info describe(const frame::header& fields) const noexcept {
        return {.number = frames,
                .stream = streams,
                .position = position,
                .offset = offset,
                .newlines_before = newlines,
                .size = static_cast<std::uint32_t>(fields.frame_size()),
                .plain_size = fields.plain_size,
                .newlines = fields.newlines,
                .kind = frame::kind_name(fields.kind)};
    }

    bool operator==(const boundary&) const = default;
};

}  // namespace huffstream::stream
