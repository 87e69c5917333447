#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include <huffstream/extract.hpp>

#include "frame/decoder.hpp"
#include "source/lookahead.hpp"
#include "stream/frame_cursor.hpp"
#include "stream/scan.hpp"

namespace huffstream::archives {

using stream::boundary;

struct walk_options {
    /// Whether a torn end stops the walk, with the summary saying so, or is thrown like damage.
    bool allows_unfinished = true;
    /// Smaller frames are read in bulk instead of hopped over. At this size both take as long.
    std::size_t smallest_hop = 1024;
};

/// Pulls from a source what a frame cursor needs, and hops over payloads that nobody asks for.
class frame_walker {
public:
    /// `from` must outlive it.
    explicit frame_walker(const byte_source& from, const walk_options& options = {},
                          stream::frame_cursor start = stream::frame_cursor());

    /// Moves to the next whole frame, of any kind, and returns false if there is none. Throws what
    /// the cursor does.
    bool next();

    /// What lay between a fault and the frame at which the walk goes on.
    enum class loss { nothing, counted_lines, uncounted_lines, all_the_rest };

    /// After `next` has thrown, searches for the next header, so that `next` goes on from there.
    loss resume();

    /// Forgets the current frame of a file and all beyond, so that `next` looks again.
    void look_again();

    /// Where the frame starts; after the last one, where that ends.
    [[nodiscard]] const boundary& at() const noexcept { return cursor_.at(); }
    [[nodiscard]] const stream::frame_cursor& cursor() const noexcept { return cursor_; }
    /// After the last frame, the header of the torn one; all zero if that is torn too.
    [[nodiscard]] const frame::header& fields() const noexcept { return fields_; }

    /// The frame with its header. It lasts until the next move.
    byte_view bytes();
    /// Decodes and verifies the frame on this thread. The result lasts until the next move.
    stream::scanned_frame verify();
    /// Leaves that to a scan. Afterwards the frame's bytes may be gone.
    void add_to(stream::scan& workers);

    /// For when `next` has returned false.
    [[nodiscard]] summary totals() const;

private:
    bool find_header();
    [[nodiscard]] std::optional<error> fault_from_zeros();
    bool stop_at(const error& fault);
    std::optional<frame::header> search_for_header(std::uint64_t start);
    [[nodiscard]] std::optional<std::uint64_t> newlines_in_stream_before(
        std::uint64_t position) const;

    const byte_source* from_;
    walk_options options_;
    stream::frame_cursor cursor_;
    source_lookahead ahead_;
    std::size_t read_ahead_ = 0;
    frame::header fields_;
    bool in_frame_ = false;
    /// For `resume`: where the frame before starts, and the newlines before its stream.
    std::optional<std::uint64_t> previous_position_;
    std::uint64_t newlines_before_stream_ = 0;
    std::optional<std::uint64_t> zeros_start_;
    std::optional<error> unfinished_;
    std::uint64_t torn_zeros_ = 0;
    /// Asked before the reading, since the writer may finish and leave during it.
    bool was_live_;
    frame::decoder decoder_;
    buffer block_;
};

/// Fills `out` from a file. One that has shrunk meanwhile is `errc::truncated`.
void read_exactly(const byte_source& file, std::uint64_t position, byte_span out);

/// Reads the header at `position`, or throws what is wrong with it.
frame::header read_header_at(const byte_source& file, std::uint64_t position);

/// The bytes just before `end`, by which a follower knows its file again. Fewer if it is shorter.
std::vector<std::byte> fingerprint(const byte_source& file, std::uint64_t end);

/// Where the zeros start that fill a file up to `size`; `size` itself if there are none.
std::uint64_t start_of_trailing_zeros(const byte_source& file, std::uint64_t size);

}  // namespace huffstream::archives
