#pragma once

#include <functional>

#include "archive/frame_index.hpp"
#include "times/time_window.hpp"

namespace huffstream::times {

struct frame_choice {
    /// Each data frame goes to one of these two, in order.
    std::function<void(const archives::indexed_frame&)> decode;
    std::function<void(const archives::indexed_frame&, bool ends_line)> pass_over;
    /// A record is damaged, so its blocks are decoded.
    std::function<void(const error&)> note_fault;
    /// Whether the last line is known to end with the archive.
    bool is_final = false;
    /// Only the frames with these numbers are chosen from. If the first is not the archive's, it is
    /// decoded.
    std::uint64_t first_frame = 0;
    std::uint64_t end_frame = to_end;
};

/// Passes over a block only if the records show that no line in the range has a byte in it.
void choose_frames(const archives::frame_index& index, const time_window& window,
                   const frame_choice& choice);

}  // namespace huffstream::times
