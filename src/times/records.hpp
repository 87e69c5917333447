#pragma once

#include <vector>

#include "archive/frame_index.hpp"
#include "stamps/record.hpp"

namespace huffstream::times {

/// The entries in a whole frame, which starts at `position`; none unless it is a time record.
/// Damage is `errc::corrupt`.
std::vector<stamps::record_entry> entries_in(const frame::header& fields, byte_view whole_frame,
                                             std::uint64_t position);

/// The same for a skippable frame of an index.
std::vector<stamps::record_entry> read_entries(const byte_source& file,
                                               const archives::indexed_frame& listed);

}  // namespace huffstream::times
