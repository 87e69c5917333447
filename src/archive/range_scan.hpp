#pragma once

// This folder reads archives by pulling from a `byte_source`. Frames come from one of two places:
//
//   frame_walker   in order, by the frame cursor: for pipes, whole archives, following, appending
//   frame_index    by jumping: for ranges of a file; `random_access` adds its last few blocks
//
// `range_scan` picks between them, asks a `content_range` whether each frame is wanted, and gives
// those that are to a `stream::scan`. `extract` and `scan` are a few lines on it. Recovery feeds a
// scan too, with the frames that it finds by searching.

#include <functional>
#include <optional>
#include <utility>

#include "archive/frame_walker.hpp"
#include "archive/pipe_tail.hpp"
#include "archive/random_access.hpp"
#include "archive/read_options.hpp"
#include "stream/scan.hpp"

namespace huffstream::archives {

/// One reading of a selection.
class range_scan {
public:
    /// `options` must outlive it. The hooks may use `range()`.
    range_scan(byte_source from, const read_options& options, stream::scan::hooks hooks);

    /// Gets a fault in the archive's structure, and whether some of the contents is missing there.
    using damage_handler = std::function<void(const error& fault, bool is_gap)>;

    /// Makes a reading of everything go on at the next sound header after such a fault. `report` is
    /// called when the frames before it have been delivered. Faults in payloads are for the hooks.
    void go_past_damage(damage_handler report) { on_damage_ = std::move(report); }

    /// As `extract`.
    std::optional<summary> run();

    /// The selection, once it has been placed in the contents.
    [[nodiscard]] const content_range& range() const noexcept { return range_; }

private:
    std::optional<summary> add_frames();
    std::optional<summary> add_in_order();
    std::optional<summary> add_past_damage();
    std::optional<summary> add_from_index();
    summary add_pipe_tail(std::uint64_t lines);
    void follow(stream::frame_cursor start);
    [[nodiscard]] byte_source without_stalls(const byte_source& pipe);

    byte_source from_;
    const read_options::fields* options_;
    content_range range_;
    damage_handler on_damage_;
    std::optional<random_access> index_;
    std::optional<pipe_tail> tail_;
    /// Last, so that its threads stop before what they use is destroyed.
    stream::scan scan_;
};

}  // namespace huffstream::archives
