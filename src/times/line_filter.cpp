#include "times/line_filter.hpp"

#include <algorithm>
#include <utility>

#include "archive/content_range.hpp"
#include "stamps/stamp_reader.hpp"

namespace huffstream::times {
namespace {

using stamps::finding;

/// Reads one line's time after another, and compares it with the range.
class line_tester {
public:
    explicit line_tester(const time_window& window) noexcept
        : window_(window), reader_(window.has_fractions()), wanted_(window.on_scale(scale_)) {}

    /// As `stamp_reader::read`. A time that is found sets `is_in_range`.
    finding test(std::string_view line, std::size_t readable, bool& is_in_range) {
        if (const auto& format = window_.format()) {
            const auto time = format->find_in(line);
            is_in_range = time ? holds(*time) : is_in_range;
            return time ? finding::time : finding::nothing;
        }
        const finding found = reader_.read(line, readable);
        is_in_range = found == finding::time ? holds(reader_.time()) : is_in_range;
        return found;
    }

private:
    bool holds(const stamps::stamp& time) noexcept {
        if (time.scale != scale_) {
            wanted_ = window_.on_scale(scale_ = time.scale);
        }
        const moment at{time.seconds, time.nanoseconds};
        return wanted_.meets(at, at);
    }

    const time_window& window_;
    stamps::stamp_reader reader_;
    stamps::time_scale scale_;
    interval wanted_;
};

/// The start of a line, which stays inert wherever the message goes.
std::string quoted(std::string_view line) {
    constexpr std::size_t longest = 100;
    line = line.substr(0, line.find('\n'));
    std::string text(line.substr(0, longest));
    std::ranges::replace_if(
        text, [](char each) { return each < ' ' || each > '~'; }, '?');
    return "'" + text + (line.size() > longest ? "...'" : "'");
}

}  // namespace

block_marks mark_lines(const time_window& window, std::string_view block) {
    const stamps::cut_block parts(block);
    block_marks marks;
    line_tester tester(window);
    std::size_t start = marks.leading_end = parts.head.size();
    std::size_t newlines = 1;
    bool is_in_range = false;
    stamps::for_each_line(parts.body, [&](std::string_view line, std::size_t readable) {
        const std::size_t end = start + line.size() + 1;
        const finding found = tester.test(line, readable, is_in_range);
        marks.stamps += found == finding::time ? 1 : 0;
        if (found == finding::ambiguous && !marks.ambiguous_at) {
            marks.ambiguous_at = start;
        }
        if (marks.stamps == 0) {
            marks.leading_end = end;
        } else if (is_in_range && !marks.runs.empty() && marks.runs.back().end == start) {
            marks.runs.back().end = end;
        } else if (is_in_range) {
            marks.runs.push_back({start, end, newlines});
        }
        start = end;
        ++newlines;
        return true;
    });
    marks.ends_in_range = marks.stamps != 0 ? std::optional(is_in_range) : std::nullopt;
    return marks;
}

std::span<const excerpt> line_filter::add(text_place at, std::string_view block,
                                          std::size_t newlines, const block_marks& marks) {
    selected_.clear();
    const stamps::cut_block parts(block);
    const auto place = [&](std::size_t offset, std::size_t newlines_before) {
        return text_place{at.offset + offset, at.newlines + newlines_before};
    };
    add_to_open_line(at, parts.head);
    if (is_in_range_) {
        select(place(parts.head.size(), 1),
               parts.body.substr(0, marks.leading_end - parts.head.size()));
    }
    if (first_line_.empty() && parts.body.find_first_not_of('\n') != std::string_view::npos) {
        first_line_ = quoted(parts.body.substr(parts.body.find_first_not_of('\n')));
    }
    if (marks.ambiguous_at) {
        note_ambiguous(block.substr(*marks.ambiguous_at), marks.leading_end <= *marks.ambiguous_at);
    }
    for (const block_marks::run& lines : marks.runs) {
        select(place(lines.start, lines.newlines_before),
               block.substr(lines.start, lines.end - lines.start));
    }
    stamps_ += marks.stamps;
    is_in_range_ = marks.ends_in_range.value_or(is_in_range_);
    add_to_open_line(place(block.size() - parts.tail.size(), newlines), parts.tail);
    end_ = place(block.size(), newlines);
    return selected_;
}

std::span<const excerpt> line_filter::add(std::string_view text) {
    const std::size_t newlines =
        archives::count_newlines(as_numbers(std::as_bytes(std::span(text))));
    return add(end_, text, newlines, mark_lines(*window_, text));
}

std::span<const excerpt> line_filter::end_text() {
    selected_.clear();
    if (!open_line_.empty()) {
        decide_open_line(open_line_.size());
    }
    is_decided_ = false;
    return selected_;
}

void line_filter::pass_over(bool ends_line) noexcept {
    open_line_.clear();
    is_in_range_ = false;
    is_decided_ = !ends_line;
    has_passed_over_ = true;
}

void line_filter::add_to_open_line(text_place at, std::string_view part) {
    const bool ends_line = part.ends_with('\n');
    if (!is_decided_) {
        const std::size_t held = open_line_.size();
        open_at_ = held == 0 ? at : open_at_;
        open_line_ +=
            part.substr(0, std::min(part.size() - (ends_line ? 1 : 0), stamps::line_window - held));
        if (!ends_line && open_line_.size() < stamps::line_window) {
            return;
        }
        decide_open_line(held);
    }
    if (is_in_range_) {
        select(at, part);
    }
    is_decided_ = !ends_line;
}

/// The first `held` bytes came with earlier blocks.
void line_filter::decide_open_line(std::size_t held) {
    const finding found = line_tester(*window_).test(open_line_, open_line_.size(), is_in_range_);
    stamps_ += found == finding::time ? 1 : 0;
    if (first_line_.empty() && !open_line_.empty()) {
        first_line_ = quoted(open_line_);
    }
    if (found == finding::ambiguous) {
        note_ambiguous(open_line_, false);
    }
    if (is_in_range_ && held != 0) {
        released_.assign(open_line_, 0, held);
        select(open_at_, released_);
    }
    open_line_.clear();
}

void line_filter::note_ambiguous(std::string_view line, bool follows_stamp) {
    if (ambiguous_line_.empty()) {
        ambiguous_line_ = quoted(line);
    }
    // Nothing has been selected yet, and reading on would only take time.
    if (!follows_stamp && !has_seen_time()) {
        check({});
    }
}

void line_filter::select(text_place at, std::string_view text) {
    if (text.empty()) {
        return;
    }
    has_selected_ = true;
    if (excerpt* const last = selected_.empty() ? nullptr : &selected_.back();
        last != nullptr && last->text.data() != released_.data() &&
        last->at.offset + last->text.size() == at.offset) {
        last->text = {last->text.data(), last->text.size() + text.size()};
    } else {
        selected_.push_back({text, at});
    }
}

void line_filter::check(const notice_handler& notify) const {
    if (!ambiguous_line_.empty()) {
        const std::string problem = "the date is ambiguous in " + ambiguous_line_;
        if (!has_selected_) {
            throw error(errc::unreadable_time, problem);
        }
        if (notify) {
            notify(notice_level::warning,
                   problem + ", so such lines took the time of the line before");
        }
    }
    const bool are_rare = stamps_ == 0 || stamps_ * stamps::rare_stamps < end_.newlines;
    if (are_rare && !has_passed_over_ && !has_selected_ && !first_line_.empty()) {
        throw error(
            errc::unreadable_time,
            (stamps_ == 0 ? "no time can be read in lines such as "
                          : "a time can be read in under 1% of the lines, which start with ") +
                first_line_);
    }
}

void line_filter::check_so_far(const notice_handler& notify) {
    const auto warn = [&](notice_level level, const std::string& message) {
        if (!std::exchange(has_warned_, true) && notify) {
            notify(level, message);
        }
    };
    try {
        check(warn);
    } catch (const error& doubt) {
        warn(notice_level::warning, std::string("so far, ") + doubt.what());
    }
}

}  // namespace huffstream::times
