#pragma once

// This folder finds the lines that lie in a range of times. The folder `stamps` reads their times.
//
//   bound, given_format   what users write
//   time_window           what that means for each kind of stamp: zones, missing years and days
//   frame_choice          which frames the records allow to be passed over
//   line_filter           which lines of the others are in the range
//
// `time_scan` puts the last two around a `range_scan`.

#include <any>
#include <cstdint>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <span>
#include <string_view>

#include "archive/random_access.hpp"
#include "stream/scan.hpp"
#include "times/frame_choice.hpp"
#include "times/line_filter.hpp"

namespace huffstream::times {

/// One reading of one log.
class time_scan {
public:
    struct hooks {
        /// Gets what one block adds, in order. `prepared` is empty unless the last excerpt starts
        /// with the block and holds all its whole lines.
        std::function<void(std::span<const excerpt>, const std::any& prepared)> deliver;
        /// Runs on the worker, for a block that may be such a one.
        std::function<std::any(std::string_view block)> prepare{};
        /// With this, the reading goes on past damage.
        std::function<void(const error& fault)> on_damage{};
        notice_handler notify{};
        /// Whether the options may select a part. `prepare` must then be empty.
        bool allows_part = false;
    };

    time_scan(const time_range& range, hooks with);

    /// As `extract` and `extract_plain`.
    std::optional<summary> read(const byte_source& from, const read_options& options);
    void read_plain(const byte_source& from, const read_options& options);

    [[nodiscard]] std::uint64_t frames_decoded() const noexcept { return frames_decoded_; }
    [[nodiscard]] std::uint64_t frames_passed_over() const noexcept { return frames_passed_over_; }

private:
    std::optional<summary> scan(const byte_source& from, const read_options& options,
                                bool uses_records);
    void choose_for_part(const archives::random_access& index, const archives::content_range& part,
                         frame_choice choice);
    void deliver_excerpts(std::span<const excerpt> excerpts, const std::any& prepared = {});
    void work(stream::scanned_frame& frame);
    void deliver(stream::scanned_frame& frame);
    void note_gap(std::uint64_t offset);
    void note_record_fault(const error& fault);
    void report_gap(const error& fault);
    void report_record_fault();
    void catch_up();
    void finish();

    time_window window_;
    hooks hooks_;
    line_filter filter_;
    /// The bytes of the part, if one is selected. The frames that are read hold more.
    std::optional<byte_range> part_;
    /// The frames before this byte of the archive have been dealt with.
    std::uint64_t done_position_ = 0;
    std::uint64_t resume_position_ = 0;
    bool has_delivery_failed_ = false;
    std::uint64_t frames_decoded_ = 0;
    std::uint64_t frames_passed_over_ = 0;

    /// Guards the last two, which choosing and delivering both touch.
    std::mutex mutex_;
    /// For the end of each row of frames that was passed over, whether a line ends there.
    std::map<std::uint64_t, bool> gaps_;
    std::optional<error> record_fault_;
};

/// The warning for a damaged record.
std::string harmless_damage(const error& fault);

/// Throws unless the options select everything. A follower has no end at which to hear of faults,
/// so the result calls `on_catching_up` whenever it waits.
read_options for_time_range(const read_options& options,
                            const std::function<void()>& on_catching_up);

/// Passes excerpts on, the short ones gathered in `room`.
void write_excerpts(std::span<const excerpt> excerpts, const sink& output, std::string& room);

}  // namespace huffstream::times
