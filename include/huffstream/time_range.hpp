#pragma once

// Reading the lines of a log that lie between two times. docs/times.md has the rules.
//
// The answer is that of testing every line, so the log need not be sorted. Where an archive has
// recorded its blocks' times, those that cannot hold any of the answer are not read.

#include <huffstream/export.hpp>

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include <huffstream/extract.hpp>
#include <huffstream/notice.hpp>

namespace huffstream {

/// The times from `since` on, and before `until`. Either may be left out. A text that makes no
/// sense is `errc::invalid_argument`, whose message says what would be right.
class HUFFSTREAM_API time_range {
public:
    using instant = std::chrono::system_clock::time_point;

    /// Relative times count from `now`.
    explicit time_range(instant now = std::chrono::system_clock::now());
    time_range(const time_range& other);
    time_range& operator=(const time_range& other);
    ~time_range();

    /// "2026-12-21" and "2026-12-21 10:30" are compared with the log's times as they are written.
    /// "2026-12-21T10:30:05.25+01:00", "@1797848000", "today", "-2h" and "90 min ago" are instants.
    time_range& since(std::string_view time);
    time_range& until(std::string_view time);
    time_range& since(instant time);
    time_range& until(instant time);

    /// How the log writes its times, as for strptime, where that cannot be told. Records are then
    /// of no use, so every block is decoded.
    time_range& format(std::string_view pattern);

    /// Whether it ends before it starts. Reading such a range is `errc::invalid_argument`.
    [[nodiscard]] bool is_reversed() const;

    /// Private to the library.
    struct HUFFSTREAM_LOCAL fields;
    [[nodiscard]] HUFFSTREAM_LOCAL const fields& get() const noexcept;

private:
    std::unique_ptr<fields> fields_;
};

/// Gives `output` the lines of an archive that are in the range, in order. It is `extract` in all
/// else, but `options` must select everything or an `archive_part`. The parts' answers, in order,
/// make the whole's.
///
/// A log whose times cannot be read is `errc::unreadable_time`, with a line of it in the message.
/// `notify` hears of what does not spoil the answer, such as a damaged record.
HUFFSTREAM_API std::optional<summary> extract(const byte_source& from, const time_range& range,
                                              const sink& output, const read_options& options = {},
                                              const notice_handler& notify = {});

/// The same for bytes that are not compressed, without parts.
HUFFSTREAM_API void extract_plain(const byte_source& from, const time_range& range,
                                  const sink& output, const read_options& options = {},
                                  const notice_handler& notify = {});

/// An archive's sums, and the earliest and latest time that its records tell of.
struct timed_summary {
    summary sums;
    /// To the second, in ISO 8601, with the zone if the log names one: "2026-12-21T10:30:05+01:00",
    /// or without a year "--12-21T10:30:05". Empty if nothing is recorded.
    std::string first_time;
    std::string last_time;
    /// Whether every block is recorded. If not, the others may hold earlier or later times.
    bool is_complete = false;
};

/// `summarize`, or with a `visit` `list_frames`, which also reads the records. It decodes nothing.
HUFFSTREAM_API timed_summary
summarize_times(const byte_source& from, const std::function<void(const frame_info&)>& visit = {},
                const notice_handler& notify = {});

}  // namespace huffstream
