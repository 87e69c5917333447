#include "archive/frame_index.hpp"

#include <algorithm>

namespace huffstream::archives {
namespace {

/// Enough for as many threads reading at different places, at 256 KiB a table.
constexpr std::size_t kept_tables = 8;

}  // namespace

frame_index::frame_index(byte_source file) : file_(std::move(file)) {
    // A writer that restarts cuts the torn last frame, perhaps between two of our reads. So a fault
    // in a file whose size has changed deserves a second look.
    const std::uint64_t size = file_.size();
    build();
    if (fault_ && file_.size() != size) {
        build();
    }
    if (fault_ && end().position == 0) {
        throw error(*fault_);
    }
}

void frame_index::build() {
    indexed_prefix prefix = read_index_chain(file_);
    sections_ = std::move(prefix.sections);
    fault_.reset();
    frame_walker frames(file_, {}, std::move(prefix.end));
    try {
        for (std::size_t headers = 0; frames.next(); ++headers) {
            if (headers != 0 && headers % section_headers == 0) {
                sections_.push_back({frames.at()});
            }
        }
        totals_ = frames.totals();
    } catch (const error& fault) {
        fault_ = fault;
    }
    sections_.push_back({frames.at()});
    cursor_ = frames.cursor();
    cursor_.rewind();
}

const summary& frame_index::totals() const {
    if (fault_) {
        throw error(*fault_);
    }
    return totals_;
}

std::shared_ptr<const frame_table> frame_index::table(std::size_t section) const {
    {
        const std::scoped_lock lock(mutex_);
        const auto same = std::find_if(tables_.begin(), tables_.end(),
                                       [&](const auto& kept) { return kept.first == section; });
        if (same != tables_.end()) {
            tables_.splice(tables_.begin(), tables_, same);
            return same->second;
        }
    }
    const boundary& start = sections_[section].start;
    const boundary& end = sections_[section + 1].start;
    auto frames = table_from_index(file_, sections_[section], end);
    if (!frames && !(frames = table_from_headers(file_, start, end))) {
        throw_first_fault(start.position);
    }
    auto fresh = std::make_shared<const frame_table>(std::move(*frames));
    const std::scoped_lock lock(mutex_);
    tables_.emplace_front(section, fresh);
    if (tables_.size() > kept_tables) {
        tables_.pop_back();
    }
    return fresh;
}

indexed_frame frame_index::locate(std::uint64_t boundary::*sum, std::uint64_t value) const {
    const auto next = std::partition_point(
        sections_.begin(), sections_.end(),
        [&](const index_section& section) { return section.start.*sum <= value; });
    const auto frames = table(static_cast<std::size_t>(next - sections_.begin()) - 1);
    return *std::prev(
        std::partition_point(frames->begin(), frames->end(),
                             [&](const indexed_frame& found) { return found.at.*sum <= value; }));
}

frame::header frame_index::confirm(const indexed_frame& expected, byte_view bytes) const {
    const frame::header fields = stream::frame_cursor::read_header(
        bytes.first<frame::header_size>(), expected.at.position, expected.at.stream_offset == 0);
    if (!expected.matches(fields)) {
        throw_first_fault(expected.at.position);
    }
    return fields;
}

/// The index and the headers disagree, and only reading in order tells which is wrong.
void frame_index::throw_first_fault(std::uint64_t suspect) const {
    for (frame_walker frames(file_, {.allows_unfinished = false}); frames.next();) {
    }
    throw frame::damaged(suspect, "it changed while it was read");
}

}  // namespace huffstream::archives

namespace huffstream {

summary summarize(const byte_source& from) {
    return from.seekable() ? archives::frame_index(from).totals() : list_frames(from, {});
}

summary list_frames(const byte_source& from, const std::function<void(const frame_info&)>& visit) {
    archives::frame_walker frames(from);
    while (frames.next()) {
        if (visit && frames.fields().is_listed()) {
            visit(frames.at().describe(frames.fields()));
        }
    }
    return frames.totals();
}

}  // namespace huffstream
