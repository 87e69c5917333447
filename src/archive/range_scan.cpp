#include "archive/range_scan.hpp"

#include <algorithm>
#include <chrono>
#include <string>
#include <utility>
#include <vector>

#include "stream/settings.hpp"

namespace huffstream::archives {
namespace {

/// How long a pipe may pause before we wait for the workers, one of which may have met a fault.
constexpr std::chrono::milliseconds pipe_pause{50};
constexpr std::chrono::milliseconds progress_interval{200};

stream::scan::hooks batching(stream::scan::hooks hooks, const std::optional<random_access>& index) {
    hooks.batches = true;
    hooks.confirm = [&index](stream::scanned_frame& frame) {
        if (index) {
            frame.fields = index->confirm({frame.at, stream::entry_of(frame.fields)}, frame.bytes);
        }
    };
    return hooks;
}

/// The next frame of a live file. A writer that restarts replaces the torn last frame, perhaps
/// between two of our reads. Real damage is still there at a second look.
std::optional<stream::scanned_frame> next_verified(frame_walker& frames) {
    try {
        return frames.next() ? std::optional(frames.verify()) : std::nullopt;
    } catch (const error&) {
        frames.look_again();
        return frames.next() ? std::optional(frames.verify()) : std::nullopt;
    }
}

}  // namespace

error with_note_on_numbers(const error& fault, frame_walker::loss lost) {
    const char* const note =
        lost == frame_walker::loss::uncounted_lines ? "; later line numbers may be too low" : "";
    return {static_cast<errc>(fault.code().value()), fault.what() + std::string(note),
            fault.offset()};
}

range_scan::range_scan(byte_source from, const read_options& options, stream::scan::hooks hooks)
    : from_(std::move(from)),
      options_(&options.get()),
      scan_(stream::usable_threads(options_->threads), batching(std::move(hooks), index_)) {}

std::optional<summary> range_scan::run() {
    options_->check_suits(from_);
    std::optional<summary> end = scan_.in_order([this] { return add_frames(); });
    scan_.drain();
    // Parts of an archive that grows would not fit together.
    if (end && end->unfinished &&
        (!options_->allows_unfinished || std::holds_alternative<archive_part>(options_->wanted))) {
        throw error(*end->unfinished);
    }
    return end;
}

std::optional<summary> range_scan::add_frames() {
    const auto placed = content_range::of(options_->wanted);
    range_ = placed.value_or(content_range());
    // Some file systems, such as /proc, call a file empty although it has bytes to read.
    const bool hides_size = from_.seekable() && !options_->wait && from_.size() == 0 &&
                            !from_.signature().empty() && from_.size() == 0;
    if (!from_.seekable() || hides_size) {
        from_ = without_stalls(from_);
        options_->check_suits(from_);
        return placed ? add_in_order()
                      : add_pipe_tail(std::get<last_lines>(options_->wanted).count);
    }
    if (options_->wait && from_.size() == 0) {
        // All that its writer will add is new, so even a tail starts at the beginning.
        follow(stream::frame_cursor());
        return std::nullopt;
    }
    return placed && range_.is_everything() && !options_->wait && !choose_ ? add_in_order()
                                                                           : add_from_index();
}

/// Keeps frames that have arrived, and their faults, from waiting for input that has not.
byte_source range_scan::without_stalls(const byte_source& pipe) {
    return byte_source::sequential(
        [this, pipe, position = std::uint64_t{0}](std::span<std::byte> out) mutable {
            scan_.submit();
            if (!pipe.wait(pipe_pause)) {
                scan_.drain();
                while (options_->on_progress && !pipe.wait(progress_interval)) {
                    options_->report(position);
                }
            }
            const std::size_t count = pipe.read(position, out);
            position += count;
            return count;
        });
}

std::optional<summary> range_scan::add_in_order() {
    if (on_damage_) {
        return add_past_damage();
    }
    frame_walker frames(from_, {options_->allows_unfinished, stream::scan::large_frame});
    while (frames.next()) {
        const frame::header& fields = frames.fields();
        if (range_.is_everything() && !fields.is_listed()) {
            frames.verify();
        } else if (range_.is_everything() || range_.needs(frames.at(), fields)) {
            frames.add_to(scan_);
        }
        const boundary after = frames.at().after(fields);
        options_->report(after.position);
        if (range_.ends_before(after)) {
            return std::nullopt;
        }
    }
    return range_.ends_before(frames.at()) ? std::nullopt : std::optional(frames.totals());
}

std::optional<summary> range_scan::add_past_damage() {
    using loss = frame_walker::loss;
    frame_walker frames(from_, {options_->allows_unfinished, stream::scan::large_frame});
    while (true) {
        try {
            if (!frames.next()) {
                return frames.totals();
            }
        } catch (const error& fault) {
            scan_.drain();
            if (fault.code() == errc::io ||
                (fault.code() == errc::not_an_archive && !may_lack_start_)) {
                throw;
            }
            const loss lost = frames.resume();
            on_damage_(fault, lost);
            if (lost == loss::all_the_rest) {
                return std::nullopt;
            }
            continue;
        }
        frames.add_to(scan_);
        options_->report(frames.at().after(frames.fields()).position);
    }
}

std::optional<summary> range_scan::add_from_index() {
    const random_access& index = index_.emplace(from_);
    const auto* const part = std::get_if<archive_part>(&options_->wanted);
    if (part != nullptr) {
        range_ = content_range::of_part(*part, index.totals().plain_size, [&](std::uint64_t at) {
            return index.next_line_start(at);
        });
    } else if (const auto* tail = std::get_if<last_lines>(&options_->wanted)) {
        index.totals();  // throws if damage hides where the end is
        range_ = content_range(byte_range{index.tail_offset(tail->count)});
    }
    const auto add = [&](const indexed_frame& found) {
        if (index.is_cached(found)) {
            scan_.run_now(random_access::lease(index, found).get());
        } else {
            scan_.add(found.at, found.partial_header(), index.file());
        }
        options_->report(found.at.position);
    };
    choose_ ? choose_(index, add) : index.for_each_in(range_, add);
    if (part == nullptr && range_.ends_before(index.end())) {
        return std::nullopt;
    }
    if (options_->wait) {
        scan_.drain();
        follow(index.cursor_at_end());
        return std::nullopt;
    }
    return index.totals();
}

summary range_scan::add_pipe_tail(std::uint64_t lines) {
    pipe_tail& kept = tail_.emplace(lines);
    frame_walker frames(from_);
    while (frames.next()) {
        kept.add(frames.at(), frames.fields(), frames.bytes());
        options_->report(frames.at().position);
    }
    if (const auto first = kept.first_line()) {
        range_ = content_range(line_range{*first});
        for (boundary at = kept.start(); at.position < frames.at().position;) {
            const frame::header fields = read_header_at(kept.file(), at.position);
            if (range_.needs(at, fields)) {
                scan_.add(at, fields, kept.file());
            }
            at.pass(fields);
        }
    }
    return frames.totals();
}

void range_scan::follow(stream::frame_cursor start) {
    frame_walker frames(from_, {}, std::move(start));
    while (true) {
        while (frames.at().position != 0 || from_.size() != 0) {
            auto next = next_verified(frames);
            if (!next) {
                break;
            }
            if (range_.needs(frames.at(), frames.fields())) {
                scan_.run_now(std::move(*next));
            }
            if (range_.ends_before(frames.at().after(frames.fields()))) {
                return;
            }
        }
        const std::uint64_t end = frames.at().position;
        const auto known = fingerprint(from_, end);
        options_->report(end);
        if (!options_->wait()) {
            return;
        }
        if (from_.size() < end || fingerprint(from_, end) != known) {
            throw error(errc::io, "the archive was cut or overwritten while it was followed", end);
        }
        frames.look_again();
    }
}

}  // namespace huffstream::archives
