#include "stamps/recorder.hpp"

#include <algorithm>
#include <utility>

#include "stamps/stamp_reader.hpp"

namespace huffstream::stamps {
namespace {

/// A smaller block is decoded in microseconds, and an entry would add several percent to its frame.
constexpr std::size_t least_described_block = std::size_t{4} << 10;
/// The same holds for a record in the archive of a log below this size.
constexpr std::uint64_t least_described_log = std::uint64_t{64} << 10;

// A record is due at any of these. They bound what a reader of a live archive must decode for want
// of one, and how far back a reader must look for a record's blocks.
constexpr std::size_t due_entries = 256;
constexpr std::uint64_t due_size = std::uint64_t{64} << 20;
constexpr std::size_t due_frames = 4096;

/// What a listed frame costs beside its payload, and one more index frame that it may bring about.
constexpr std::int64_t listed_frame_cost = frame::header_size + frame::index_entry_size;
constexpr std::int64_t index_frame_cost = frame::header_size + frame::index_prefix_size;

/// The halves of a year get a span each, so that a log across New Year does not span all of it.
bool may_join(const time_span& span, const stamp& time) noexcept {
    return span.scale == time.scale && (time.scale.origin != origin::new_year ||
                                        (span.earliest < midyear) == (time.seconds < midyear));
}

/// Nothing if the lines are not fit for an entry.
std::vector<time_span> spans_of(std::string_view body, std::size_t lines) {
    std::vector<time_span> spans;
    stamp_reader reader(false);
    time_span* current = nullptr;
    std::size_t leading_lines = 0;
    std::size_t stamped_lines = 0;
    while (!body.empty()) {
        const std::string_view line(body.data(), body.find('\n'));
        const finding found = reader.read(line, body.size());
        body.remove_prefix(line.size() + 1);
        if (found == finding::nothing && current != nullptr) {
            body.remove_prefix(size_of_unstamped_lines(body));
            continue;
        }
        if (found != finding::time) {
            if (found == finding::ambiguous || ++leading_lines == max_leading_lines) {
                return {};
            }
            continue;
        }
        ++stamped_lines;
        const stamp& time = reader.time();
        if (current == nullptr || !may_join(*current, time)) {
            const auto same = std::find_if(spans.begin(), spans.end(),
                                           [&](const auto& span) { return may_join(span, time); });
            current = same != spans.end()
                          ? &*same
                          : &spans.emplace_back(time_span{time.scale, time.seconds, time.seconds});
            if (spans.size() > max_entry_spans) {
                return {};
            }
        }
        current->earliest = std::min(current->earliest, time.seconds);
        current->latest = std::max(current->latest, time.seconds);
    }
    return stamped_lines * rare_stamps < lines ? std::vector<time_span>() : spans;
}

std::optional<time_span> span_of(const found_stamp& found) noexcept {
    if (found.what != finding::time) {
        return std::nullopt;
    }
    return time_span{found.time.scale, found.time.seconds, found.time.seconds};
}

}  // namespace

void read_times(byte_view plain, std::span<const frame::header> frames,
                std::vector<block_times>& times) {
    times.resize(frames.size());
    for (std::size_t i = 0; i < frames.size(); ++i) {
        const cut_block block(as_text(plain.first(frames[i].plain_size)));
        plain = plain.subspan(frames[i].plain_size);
        const std::size_t newline = block.head.ends_with('\n') ? 1 : 0;
        times[i].head = block.head.substr(0, std::min(block.head.size() - newline, line_window));
        times[i].tail = block.tail.substr(0, line_window);
        times[i].body = spans_of(block.body, frames[i].newlines);
    }
}

void recorder::add(std::span<const frame::header> frames, std::span<const block_times> times) {
    // The bound allows for one stored frame for each block.
    savings_ += frames.size() > 1 ? listed_frame_cost - index_frame_cost : listed_frame_cost;
    for (std::size_t i = 0; i < frames.size(); ++i) {
        savings_ += std::int64_t{frames[i].plain_size} - frames[i].payload_size - listed_frame_cost;
        add_frame(frames[i], times[i]);
    }
}

void recorder::add_frame(const frame::header& fields, const block_times& times) {
    if (std::exchange(last_is_tentative_, false)) {
        pending_.pop_back();
    }
    pending_frames_ = pending_.empty() ? 1 : pending_frames_ + 1;
    const std::optional<frame::header> previous = std::exchange(previous_, fields);
    const std::string open_line = std::exchange(open_line_, times.tail);
    previous_has_entry_ = false;
    // A line that runs through the block before would tie the entry to more than that one.
    if (times.body.empty() || (previous && previous->newlines == 0) ||
        pending_.size() == max_record_entries) {
        return;
    }
    const found_stamp head = find_stamp(open_line + times.head);
    if (head.what == finding::ambiguous) {
        return;
    }
    record_entry entry = {
        .name = {static_cast<std::uint32_t>(fields.checksum), fields.plain_size, fields.newlines},
        .starts_line = open_line.empty(),
        .ends_line = times.tail.empty(),
        .head = span_of(head),
        .body = times.body};
    if (previous) {
        entry.previous = static_cast<std::uint32_t>(previous->checksum);
    }
    pending_.push_back(std::move(entry));
    previous_has_entry_ = true;
    // However small, the first and the last block have the times that a listing shows.
    last_is_tentative_ = previous && fields.plain_size < least_described_block;
    if (!last_is_tentative_) {
        pending_size_ += fields.plain_size;
        described_size_ += fields.plain_size;
    }
}

bool recorder::is_due() const noexcept {
    return !pending_.empty() && (pending_.size() >= due_entries || pending_size_ >= due_size ||
                                 pending_frames_ >= due_frames);
}

std::vector<std::uint8_t> recorder::take(bool ends_log) {
    std::vector<record_entry> entries = std::exchange(pending_, {});
    pending_size_ = 0;
    last_is_tentative_ = false;
    if (entries.empty() || described_size_ < least_described_log) {
        return {};
    }
    if (ends_log && previous_has_entry_) {
        entries.back().tail = span_of(find_stamp(open_line_));
    }
    std::vector<std::uint8_t> payload = record_payload(entries);
    const std::int64_t cost =
        static_cast<std::int64_t>(payload.size()) + listed_frame_cost + index_frame_cost;
    if (cost > savings_ || frame::find_sealed_header(payload)) {
        return {};
    }
    savings_ -= cost;
    return payload;
}

}  // namespace huffstream::stamps
