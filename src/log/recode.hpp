#pragma once

// Carrying the contents of one archive over into another.

#include <cstdint>
#include <functional>

#include <huffstream/byte_source.hpp>
#include <huffstream/huffstream.hpp>

#include "log/live_file.hpp"
#include "log/waste.hpp"
#include "stream/frame_cursor.hpp"

namespace huffstream::logs {

struct recoding {
    params coding;
    /// Otherwise only the first frame and the loose ones are recoded, on one thread.
    bool recodes_all = false;
    /// Is told how far the old file has been read, and may throw to stop.
    std::function<void(std::uint64_t position)> report;
};

struct recoded {
    /// The end of what was read.
    stream::frame_cursor old_end;
    /// In the new file, where the last block starts. Only that may be worth recoding again.
    stream::frame_cursor last_block;
};

/// Adds the contents of `from`, from `start` on, to `to`, and compares the two. A fault in `from`
/// is thrown as it is, and any other is `errc::io`.
recoded recode(const byte_source& from, const stream::frame_cursor& start, live_file& to,
               const recoding& how);

/// Adds the frames of `from` as they are, from `at` on, and moves that to their end.
void copy_frames(const byte_source& from, stream::frame_cursor& at, live_file& to,
                 waste_meter& meter);

/// Throws unless `is_done`, which is what `live_file` returned for a file that only we know.
void expect_undisturbed(bool is_done);

}  // namespace huffstream::logs
