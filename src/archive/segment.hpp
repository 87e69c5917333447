#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "archive/input.hpp"
#include "archive/mark.hpp"
#include "frame/header.hpp"
#include "stream/index.hpp"

namespace huffstream::archives {

/// A run of frames, whose details are read only when one of them is needed. It reaches to the start
/// of the next segment.
struct segment {
    mark start;
    /// Where the index frame that lists them is; 0 if only their headers do.
    std::uint64_t index_position = 0;
};

/// A segment without an index frame is closed once it has this many headers to hop.
inline constexpr std::size_t segment_headers = 256;

/// A listed frame, as the index or an earlier look at its header has it.
struct located_frame {
    mark at;
    stream::index_entry entry;

    /// Parses the frame's header. One that is not as expected is `errc::corrupt`.
    [[nodiscard]] frame::header check_header(frame::header_view bytes) const;
};

using frame_table = std::vector<located_frame>;

/// Reads the header at `position`, or throws what is wrong with it.
frame::header read_header_at(const input& file, std::uint64_t position);

/// The frames that a segment's index frame lists, if that is intact and adds up to `end`.
std::optional<frame_table> read_index(const input& file, const segment& run, const mark& end);

/// The frames of a segment, from its index frame or else from their headers. If these do not add up
/// to `end` either, that is `errc::corrupt`.
frame_table read_segment(const input& file, const segment& run, const mark& end);

}  // namespace huffstream::archives
