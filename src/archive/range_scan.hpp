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

    /// Gets a fault in the archive's structure, and what is missing there.
    using damage_handler = std::function<void(const error& fault, frame_walker::loss lost)>;

    /// Makes a reading of everything go on at the next sound header after such a fault. `report` is
    /// called when the frames before it have been delivered. Faults in payloads are for the hooks.
    /// Input that starts as no archive is searched only if it `may_lack_start`.
    void go_past_damage(damage_handler report, bool may_lack_start) {
        on_damage_ = std::move(report);
        may_lack_start_ = may_lack_start;
    }

    using frame_visitor = std::function<void(const indexed_frame&)>;
    using frame_chooser = std::function<void(const random_access&, const frame_visitor& add)>;

    /// Leaves to `choose` which frames of a seekable source are needed for everything or a part.
    void choose_frames(frame_chooser choose) { choose_ = std::move(choose); }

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
    bool may_lack_start_ = false;
    frame_chooser choose_;
    std::optional<random_access> index_;
    std::optional<pipe_tail> tail_;
    /// Last, so that its threads stop before what they use is destroyed.
    stream::scan scan_;
};

/// The fault, which also says so if lines could not be counted across it.
error with_note_on_numbers(const error& fault, frame_walker::loss lost);

}  // namespace huffstream::archives
