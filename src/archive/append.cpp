#include "archive/append.hpp"

#include <algorithm>
#include <optional>
#include <string>

#include "archive/frame_walker.hpp"

namespace huffstream::archives {
namespace {

/// Decoding all of a large archive would hold up the writer at each start, and what a crash spoils
/// is recent. After a crash the program behind the pipe is waiting, so less is decoded then.
constexpr std::uint64_t verified_if_finished = std::uint64_t{64} << 20;
constexpr std::uint64_t verified_always = std::uint64_t{4} << 20;

/// The end frame needs the hash of every checksum in its stream, and an index frame holds only half
/// of each. So every header is read; but of payloads, only those too small to be worth a call.
constexpr walk_options headers_only = {.smallest_hop = 128};

append_plan plan_from_headers(const byte_source& file, std::uint64_t size,
                              std::uint64_t plain_limit) {
    // A caller who sets a limit is in a hurry, and reading small frames in bulk is the quicker way.
    const walk_options hops = plain_limit == to_end ? headers_only : walk_options();
    frame_walker frames(file, hops);
    const std::uint64_t recent = size - std::min(size, verified_always);
    // Where to decode from, up to `recent`, in a finished and in an unfinished archive.
    std::optional<stream::frame_cursor> near_end;
    stream::frame_cursor after_last_index;
    while (frames.next()) {
        const std::uint64_t end = frames.at().position + frames.fields().frame_size();
        if (end > recent) {
            frames.verify();
        }
        if (!near_end && size - end < verified_if_finished) {
            near_end = frames.cursor();
        }
        if (!frames.fields().is_listed()) {
            after_last_index = frames.cursor();
            after_last_index.pass();
        }
    }
    const summary totals = frames.totals();
    stream::frame_cursor start = totals.finished() && near_end ? *near_end : after_last_index;
    start.rewind();
    for (frame_walker again(file, hops, start); again.at().position < recent && again.next();) {
        if (totals.plain_size - again.at().offset <= plain_limit) {
            again.verify();
        }
    }
    stream::ledger sums = frames.cursor().sums();
    return {.keep = totals.whole_size,
            .ending = sums.in_stream() ? sums.take_ending() : std::vector<std::uint8_t>(),
            .torn_bytes = totals.archive_size - totals.whole_size - totals.padding,
            .zero_bytes = totals.padding,
            .torn_plain_size = frames.fields().plain_size};
}

}  // namespace

append_plan plan_append(const byte_source& file, std::uint64_t plain_limit) {
    if (!file.seekable()) {
        throw error(errc::invalid_argument, "cannot append: the archive is not a regular file");
    }
    const std::uint64_t size = file.size();
    if (start_of_trailing_zeros(file, size) == 0) {
        return {.ending = {}, .zero_bytes = size};
    }
    try {
        return plan_from_headers(file, size, plain_limit);
    } catch (const error& fault) {
        if (fault.code() != errc::truncated) {
            throw;
        }
        // A torn end is not thrown, so this is one that cannot be cut off.
        throw error(errc::corrupt, fault.what() + std::string(", which other data follows"),
                    fault.offset());
    }
}

}  // namespace huffstream::archives
