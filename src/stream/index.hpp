#pragma once

// The payloads of index and end frames. See format-spec/README.md.
// A position counts bytes from the stream's first frame.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/bytes.hpp"
#include "frame/header.hpp"

namespace huffstream::stream {

using frame::end_payload_size;
using frame::index_entry_size;
using frame::index_prefix_size;
using frame::max_index_entries;

/// A stream of no more frames than this has no index: their headers are as quick to read.
inline constexpr std::size_t max_unindexed_frames = 8;

/// One data or skippable frame.
struct index_entry {
    std::uint32_t payload_size = 0;
    std::uint32_t plain_size = 0;
    std::uint32_t newlines = 0;
    /// The low half of the frame's checksum.
    std::uint32_t checksum = 0;

    bool operator==(const index_entry&) const = default;
};

/// An index frame's payload. It lists the frames between the index frame before and itself.
struct index_contents {
    /// The position of the index frame before, or 0 if there is none.
    std::uint64_t previous = 0;
    /// The stream's totals so far, these entries included.
    std::uint64_t frames = 0;
    std::uint64_t newlines = 0;
    std::vector<index_entry> entries;
};

/// An end frame's payload. The stream's plain size is the header's offset.
struct stream_end {
    /// Of the end frame itself.
    std::uint64_t position = 0;
    std::uint64_t newlines = 0;
    /// The size of the index frame that directly precedes it, header included; 0 if none does.
    std::uint32_t index_size = 0;
    /// The high half of the stream's hash.
    std::uint32_t hash = 0;
};

/// With its header.
constexpr std::size_t index_frame_size(std::size_t entries) noexcept {
    return frame::header_size + index_prefix_size + entries * index_entry_size;
}

index_entry entry_of(const frame::header& fields) noexcept;

/// The stream's hash after a listed frame with this checksum.
std::uint64_t next_hash(std::uint64_t hash, std::uint64_t checksum) noexcept;

std::vector<std::uint8_t> index_payload(const index_contents& index);
std::vector<std::uint8_t> end_payload(const stream_end& end);

/// These take a payload whose size `frame::read_header` has accepted. They only parse: whether
/// the numbers are true is for the caller to check.
index_contents parse_index(byte_view payload);
stream_end parse_end(byte_view payload) noexcept;

}  // namespace huffstream::stream
