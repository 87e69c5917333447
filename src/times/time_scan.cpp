#include "times/time_scan.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "archive/range_scan.hpp"
#include "base/bytes.hpp"
#include "times/records.hpp"

namespace huffstream::times {
namespace {

using archives::indexed_frame;

/// What a worker leaves for the delivery.
struct block_findings {
    block_marks marks;
    std::any prepared;
    std::optional<error> fault;
};

bool is_whole(const block_marks& marks, std::string_view block) {
    return marks.runs.size() == 1 && marks.runs[0].start == marks.leading_end &&
           block.find('\n', marks.runs[0].end) == std::string_view::npos;
}

}  // namespace

time_scan::time_scan(const time_range& range, hooks with)
    : window_(range), hooks_(std::move(with)), filter_(window_) {}

std::optional<summary> time_scan::read(const byte_source& from, const read_options& options) {
    if (hooks_.allows_part && std::holds_alternative<archive_part>(options.get().wanted)) {
        part_.emplace();
        std::optional<summary> end = scan(from, options, true);
        finish();
        return end;
    }
    const read_options how = for_time_range(options, [this] { catch_up(); });
    const bool uses_records = from.seekable() && !window_.format();
    std::optional<summary> end;
    try {
        end = scan(from, how, uses_records);
    } catch (const error& fault) {
        // The index cannot lead past a damaged header, so the rest is read in order.
        if (options.get().wait || !uses_records || has_delivery_failed_ ||
            fault.code() == errc::io) {
            throw;
        }
        resume_position_ = done_position_;
        gaps_.clear();
        end = scan(from, how, false);
    }
    finish();
    return end;
}

void time_scan::read_plain(const byte_source& from, const read_options& options) {
    const auto add = [this](std::span<const std::byte> bytes) {
        hooks_.deliver(filter_.add(as_text(as_numbers(bytes))), {});
    };
    huffstream::extract_plain(from, add, for_time_range(options, [this] { catch_up(); }));
    finish();
}

void time_scan::catch_up() {
    report_record_fault();
    filter_.check_so_far(hooks_.notify);
}

std::optional<summary> time_scan::scan(const byte_source& from, const read_options& options,
                                       bool uses_records) {
    archives::range_scan reading(from, options,
                                 {[this](stream::scanned_frame& frame) { work(frame); },
                                  [this](std::span<stream::scanned_frame> frames) {
                                      has_delivery_failed_ = true;
                                      for (stream::scanned_frame& frame : frames) {
                                          deliver(frame);
                                      }
                                      has_delivery_failed_ = false;
                                  }});
    const auto choose = [&](const archives::random_access& index,
                            const archives::range_scan::frame_visitor& add) {
        const auto pass_over = [this](const indexed_frame& frame, bool ends_line) {
            const std::scoped_lock lock(mutex_);
            ++frames_passed_over_;
            gaps_.erase(frame.at.offset);
            gaps_[frame.at.offset + frame.entry.plain_size] = ends_line;
        };
        const frame_choice choice = {add, pass_over,
                                     [this](const error& fault) { note_record_fault(fault); },
                                     !options.get().wait};
        if (part_) {
            choose_for_part(index, reading.range(), choice);
        } else {
            choose_frames(index, window_, choice);
        }
    };
    if (uses_records) {
        reading.choose_frames(choose);
    } else {
        reading.go_past_damage(
            [this](const error& fault, archives::frame_walker::loss lost) {
                if (lost == archives::frame_walker::loss::nothing) {
                    note_record_fault(fault);
                } else {
                    report_gap(hooks_.on_damage ? archives::with_note_on_numbers(fault, lost)
                                                : fault);
                }
            },
            hooks_.on_damage != nullptr);
    }
    return reading.run();
}

void time_scan::choose_for_part(const archives::random_access& index,
                                const archives::content_range& part, frame_choice choice) {
    part_ = {part.begin(), part.end()};
    if (part.begin() == part.end()) {
        return;
    }
    // The part's first lines may have no stamp, so reading starts at a frame with an earlier one.
    indexed_frame first = index.locate(&stream::boundary::offset, part.begin());
    while (first.at.offset != 0) {
        const archives::random_access::lease held(index, first);
        const std::string_view before =
            as_text(held.block()).substr(0, part.begin() - first.at.offset);
        if (mark_lines(window_, before).stamps != 0) {
            filter_.pass_over(false);
            break;
        }
        first = index.locate(&stream::boundary::offset, first.at.offset - 1);
    }
    if (window_.format()) {
        index.for_each_in(archives::content_range(byte_range{first.at.offset, part.end()}),
                          choice.decode);
        return;
    }
    const indexed_frame last = index.locate(&stream::boundary::offset, part.end() - 1);
    choice.is_final = last.at.offset + last.entry.plain_size == index.end().offset;
    choice.first_frame = first.at.offset != 0 ? first.at.frames : 0;
    choice.end_frame = last.at.frames + 1;
    choose_frames(index, window_, choice);
}

void time_scan::deliver_excerpts(std::span<const excerpt> excerpts, const std::any& prepared) {
    if (!part_) {
        hooks_.deliver(excerpts, prepared);
        return;
    }
    std::vector<excerpt> inside;
    for (const excerpt& each : excerpts) {
        const std::uint64_t begin = std::max(each.at.offset, part_->begin);
        const std::uint64_t end = std::min(each.at.offset + each.text.size(), part_->end);
        if (begin < end) {
            const std::string_view dropped = each.text.substr(0, begin - each.at.offset);
            const auto newlines = static_cast<std::uint64_t>(std::ranges::count(dropped, '\n'));
            inside.push_back({each.text.substr(dropped.size(), end - begin),
                              {begin, each.at.newlines + newlines}});
        }
    }
    hooks_.deliver(inside, {});
}

void time_scan::work(stream::scanned_frame& frame) {
    if (frame.at.position < resume_position_) {
        return;
    }
    auto& found = frame.result.emplace<block_findings>();
    try {
        if (!frame.fields.is_data()) {
            static_cast<void>(entries_in(frame.fields, frame.bytes, frame.at.position));
            return;
        }
        static_cast<void>(frame.block());
    } catch (const error& fault) {
        found.fault = fault;
        return;
    }
    const std::string_view block = as_text(frame.block());
    found.marks = mark_lines(window_, block);
    if (hooks_.prepare && is_whole(found.marks, block)) {
        found.prepared = hooks_.prepare(block);
    }
}

void time_scan::deliver(stream::scanned_frame& frame) {
    if (!frame.result.has_value()) {
        return;
    }
    const auto found = std::any_cast<block_findings>(std::exchange(frame.result, {}));
    done_position_ = frame.at.position + frame.fields.frame_size();
    if (!frame.fields.is_data()) {
        if (found.fault) {
            note_record_fault(*found.fault);
        }
        return;
    }
    note_gap(frame.at.offset);
    if (found.fault) {
        return report_gap(*found.fault);
    }
    ++frames_decoded_;
    const std::string_view block = as_text(frame.block());
    const auto excerpts = filter_.add({frame.at.offset, frame.at.newlines}, block,
                                      frame.fields.newlines, found.marks);
    const bool starts_block = !excerpts.empty() && excerpts.back().text.data() == block.data() &&
                              excerpts.back().text.size() > found.marks.leading_end;
    const std::any nothing;
    deliver_excerpts(excerpts, starts_block ? found.prepared : nothing);
}

/// Tells the filter if the frames just before `offset` were passed over.
void time_scan::note_gap(std::uint64_t offset) {
    const std::scoped_lock lock(mutex_);
    if (!gaps_.empty() && gaps_.begin()->first <= offset) {
        filter_.pass_over(gaps_.begin()->second);
        gaps_.erase(gaps_.begin());
    }
}

void time_scan::note_record_fault(const error& fault) {
    const std::scoped_lock lock(mutex_);
    record_fault_ = record_fault_.value_or(fault);
}

void time_scan::report_gap(const error& fault) {
    if (!hooks_.on_damage) {
        throw error(fault);
    }
    deliver_excerpts(filter_.end_text());
    hooks_.on_damage(fault);
}

void time_scan::report_record_fault() {
    if (const auto fault = std::exchange(record_fault_, std::nullopt); fault && hooks_.notify) {
        hooks_.notify(notice_level::warning, harmless_damage(*fault));
    }
}

void time_scan::finish() {
    note_gap(to_end);
    deliver_excerpts(filter_.end_text());
    report_record_fault();
    filter_.check(hooks_.notify);
}

std::string harmless_damage(const error& fault) {
    return std::string(fault.what()) + "; it holds no lines, so none is missing";
}

read_options for_time_range(const read_options& options,
                            const std::function<void()>& on_catching_up) {
    const auto range = archives::content_range::of(options.get().wanted);
    if (!range || !range->is_everything()) {
        throw error(errc::invalid_argument, "a range of times goes with no other selection");
    }
    read_options how = options;
    if (const auto& wait = options.get().wait) {
        how.follow([on_catching_up, wait] {
            on_catching_up();
            return wait();
        });
    }
    return how;
}

void write_excerpts(std::span<const excerpt> excerpts, const sink& output, std::string& room) {
    constexpr std::size_t least_write = std::size_t{32} << 10;
    const auto write_room = [&] {
        if (!room.empty()) {
            output(std::as_bytes(std::span(room)));
            room.clear();
        }
    };
    for (const excerpt& each : excerpts) {
        if (each.text.size() < least_write) {
            room += each.text;
        }
        if (std::max(each.text.size(), room.size()) >= least_write) {
            write_room();
        }
        if (each.text.size() >= least_write) {
            output(std::as_bytes(std::span(each.text)));
        }
    }
    write_room();
}

}  // namespace huffstream::times
