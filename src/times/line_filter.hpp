#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <huffstream/notice.hpp>

#include "times/time_window.hpp"

namespace huffstream::times {

/// A place in the contents.
struct text_place {
    std::uint64_t offset = 0;
    std::uint64_t newlines = 0;
};

/// Some of the contents. If it ends inside a line, the next one goes on from there, unless the
/// contents end. So after a gap in the offsets, an excerpt starts a line.
struct excerpt {
    std::string_view text;
    text_place at;
};

/// What the lines that start and end in a block tell by themselves. Offsets count from its start.
struct block_marks {
    struct run {
        std::size_t start;
        std::size_t end;
        std::size_t newlines_before;
    };

    /// The lines up to here have no stamp, and so take the time of the line before the block.
    std::size_t leading_end = 0;
    /// The later lines that are in the range.
    std::vector<run> runs;
    std::size_t stamps = 0;
    /// Whether the last stamp is in the range. Nothing if there is none.
    std::optional<bool> ends_in_range;
    /// The first line that starts with an ambiguous date.
    std::optional<std::size_t> ambiguous_at;
};

/// This is nearly all the work of filtering, and any thread may do it.
block_marks mark_lines(const time_window& window, std::string_view block);

/// Takes blocks in order, and cuts out the lines that are in the range.
class line_filter {
public:
    /// `window` must outlive it.
    explicit line_filter(const time_window& window) noexcept : window_(&window) {}

    /// The results last until the next call. A line's start is held until its time is known.
    std::span<const excerpt> add(text_place at, std::string_view block, std::size_t newlines,
                                 const block_marks& marks);
    /// The same for the bytes that follow those before, on this thread.
    std::span<const excerpt> add(std::string_view text);
    /// The text ends here, for good or at damage.
    std::span<const excerpt> end_text();

    /// Blocks have been passed over, whose records show that their last line is not in the range.
    void pass_over(bool ends_line) noexcept;

    /// Throws `errc::unreadable_time` if the answer would be empty for want of readable times.
    /// Otherwise tells `notify` of any doubt.
    void check(const notice_handler& notify) const;

    /// The same for a log that is being followed, and may have had no stamp yet: it only warns,
    /// once.
    void check_so_far(const notice_handler& notify);

private:
    [[nodiscard]] bool has_seen_time() const noexcept { return has_passed_over_ || stamps_ != 0; }
    void add_to_open_line(text_place at, std::string_view part);
    void decide_open_line(std::size_t held);
    void note_ambiguous(std::string_view line, bool follows_stamp);
    void select(text_place at, std::string_view text);

    const time_window* window_;
    std::vector<excerpt> selected_;
    text_place end_;

    /// Whether the latest line with a known time is in the range.
    bool is_in_range_ = false;
    /// The start of the line whose newline is yet to come, until there is enough to decide it.
    std::string open_line_;
    text_place open_at_;
    bool is_decided_ = false;
    std::string released_;

    std::uint64_t stamps_ = 0;
    bool has_passed_over_ = false;
    bool has_warned_ = false;
    bool has_selected_ = false;
    /// For messages.
    std::string first_line_;
    std::string ambiguous_line_;
};

}  // namespace huffstream::times
