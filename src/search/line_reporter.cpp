#include "search/line_reporter.hpp"

#include <algorithm>
#include <string>

namespace huffstream::searching {

line_reporter::line_reporter(const search_options::fields& options, const line_selector& selector,
                             std::span<const skip_test* const> tests, const line_handler& show)
    : options_(&options),
      selector_(&selector),
      tests_(tests),
      show_(&show),
      history_(options.before, [this](const error& fault) { report(fault); }) {}

void line_reporter::report(const error& fault) const {
    if (!options_->on_damage) {
        throw error(fault);
    }
    options_->on_damage(fault);
}

void line_reporter::add(text_place at, std::string_view block, std::size_t newlines,
                        const block_selection& selected) {
    end_ = at;
    const std::string_view head = block.substr(0, newlines == 0 ? block.size() : block.find('\n'));
    extend_open_line(head.size());
    for (skip_test::trail& trail : trails_) {
        trail.add(head);
    }
    if (newlines != 0) {
        close_open_line(head, true);
        const std::size_t end = line_start(block, block.size());
        std::size_t done = head.size() + 1;
        std::size_t parts_done = 0;
        for (const block_selection::run& lines : selected.runs) {
            show_after(block.substr(done, lines.start - done), at.offset + done);
            show_run(at, block, lines,
                     std::span(selected.parts).subspan(parts_done, lines.parts_end - parts_done));
            done = lines.end;
            parts_done = lines.parts_end;
        }
        show_after(block.substr(done, end - done), at.offset + done);
        open_size_ = block.size() - end;
    }
    history_.add(block, newlines);
    end_ = {at.offset + block.size(), at.newlines + newlines};
}

bool line_reporter::pass_over(const stream::scanned_frame& frame,
                              std::span<const block_verdict> verdicts) {
    if (after_due_ != 0) {
        return false;
    }
    if (trails_.empty()) {
        const std::string& known = history_.last_lines(0);
        for (const skip_test* test : tests_) {
            trails_.emplace_back(*test).add(known);
        }
    }
    for (std::size_t i = 0; i < trails_.size(); ++i) {
        trails_[i].add(verdicts[i]);
    }
    end_ = {frame.at.offset, frame.at.newlines};
    if (frame.fields.newlines == 0) {
        extend_open_line(frame.fields.plain_size);
    } else if (open_line_may_match()) {
        return false;
    } else {
        open_size_ = 0;
        for (std::size_t i = 0; i < trails_.size(); ++i) {
            trails_[i].restart_in(verdicts[i]);
        }
    }
    history_.add(frame);
    end_ = {end_.offset + frame.fields.plain_size, end_.newlines + frame.fields.newlines};
    return true;
}

void line_reporter::end_text() {
    close_open_line({}, false);
    discard_text();
}

void line_reporter::discard_text() noexcept {
    history_.clear();
    trails_.clear();
    open_size_ = 0;
    last_shown_ = 0;
    after_due_ = 0;
}

bool line_reporter::open_line_may_match() const {
    return std::ranges::all_of(trails_, &skip_test::trail::may_hold);
}

void line_reporter::extend_open_line(std::size_t size) {
    open_size_ += size;
    if (open_size_ > max_searched_line) {
        throw error(errc::over_limit, "line " + std::to_string(end_.newlines + 1) +
                                          " is longer than 256 MiB, the most that can be searched");
    }
}

void line_reporter::close_open_line(std::string_view rest, bool has_newline) {
    const bool is_needed = open_line_may_match();
    trails_.clear();
    if (!is_needed) {
        return;
    }
    std::string* text = &history_.last_lines(0);
    const std::size_t size = text->size() + rest.size();
    const text_place at = {end_.offset - text->size(), end_.newlines};
    open_size_ = 0;
    extend_open_line(size);
    if (size == 0 && !has_newline) {
        return;
    }
    if (!selector_->selects(text->append(rest), parts_)) {
        if (after_due_ != 0) {
            show(*text, at, false);
        }
        return;
    }
    if (const std::uint64_t due = context_due(at.newlines + 1); due != 0) {
        text = &history_.last_lines(due).append(rest);
        show_before(std::string_view(*text).substr(0, text->size() - size), at);
    }
    show(std::string_view(*text).substr(text->size() - size), at, true, parts_);
}

/// How many lines before line `number` are its context and have not been shown.
std::uint64_t line_reporter::context_due(std::uint64_t number) const noexcept {
    return std::min(options_->before, number - 1 - last_shown_);
}

void line_reporter::show_run(text_place at, std::string_view block,
                             const block_selection::run& lines, std::span<const line_part> parts) {
    text_place line = {at.offset + lines.start, at.newlines + lines.newlines_before};
    const std::uint64_t due = context_due(line.newlines + 1);
    if (const std::string_view before = block.substr(0, lines.start);
        due >= lines.newlines_before) {
        show_before(history_.last_lines(due - lines.newlines_before).append(before), line);
    } else if (due != 0) {
        show_before(before.substr(lines_back(before, before.size(), due)), line);
    }
    for (std::size_t start = lines.start, end = 0; start < lines.end; start = end + 1) {
        end = line_end(block, start);
        show(block.substr(start, end - start), {at.offset + start, line.newlines++}, true, parts);
    }
}

void line_reporter::show_before(std::string_view lines, text_place end) {
    std::uint64_t newlines = end.newlines - selector_->count_newlines(lines);
    for (std::size_t start = 0, stop = 0; start < lines.size(); start = stop + 1) {
        stop = line_end(lines, start);
        show(lines.substr(start, stop - start), {end.offset - lines.size() + start, newlines++},
             false);
    }
}

/// `lines` start straight after the last one shown, if any context is due.
void line_reporter::show_after(std::string_view lines, std::uint64_t offset) {
    for (std::size_t start = 0, end = 0; start < lines.size() && after_due_ != 0; start = end + 1) {
        end = line_end(lines, start);
        show(lines.substr(start, end - start), {offset + start, last_shown_}, false);
    }
}

void line_reporter::show(std::string_view line, text_place at, bool selected,
                         std::span<const line_part> parts) {
    const bool adjoins = last_shown_ != 0 && last_shown_ == at.newlines;
    last_shown_ = at.newlines + 1;
    after_due_ = selected ? options_->after : after_due_ - std::min<std::uint64_t>(after_due_, 1);
    if (!(*show_)({line, last_shown_, at.offset, selected, adjoins, parts})) {
        throw search_ended{};
    }
}

}  // namespace huffstream::searching
