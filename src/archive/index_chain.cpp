// Finding an archive's sections from its end. Nothing read here is trusted: every step must move
// toward the start, and every size must fit the bytes that it spans.

#include <algorithm>
#include <array>
#include <utility>

#include "archive/index_section.hpp"
#include "frame/checksum.hpp"

namespace huffstream::archives {
namespace {

struct end_frame {
    frame::header fields;
    stream::stream_end payload;
};

/// What an index frame's first bytes say, counted within its stream. All zero, it stands for the
/// stream's start.
struct index_head {
    std::uint64_t position = 0;
    std::uint64_t size = 0;
    std::uint64_t offset = 0;
    std::uint64_t previous = 0;
    std::uint64_t frames = 0;
    std::uint64_t newlines = 0;

    [[nodiscard]] std::uint64_t entries() const noexcept {
        return (size - frame::header_size - stream::index_prefix_size) / stream::index_entry_size;
    }
};

std::optional<end_frame> parse_end_frame(byte_view bytes) noexcept {
    const auto fields = frame::try_read_header(bytes);
    const byte_view payload = bytes.subspan(frame::header_size, stream::end_payload_size);
    if (!fields || fields->kind != frame::kind::end ||
        fields->checksum != frame::checksum(payload)) {
        return std::nullopt;
    }
    return end_frame{*fields, stream::parse_end(payload)};
}

struct placed_header {
    std::uint64_t position = 0;
    frame::header fields;
};

/// Searches backward for the header of the last whole index or end frame.
///
/// With frames of F bytes, one lies within 4,096 F bytes of the end. Hopping forward instead costs
/// a page of 4,096 bytes for each of the size / F frames. So the search goes on while F * F < size.
std::optional<placed_header> find_last_unlisted(const byte_source& file) {
    // Keeps one large frame at the end from stopping the search.
    constexpr std::uint64_t assumed_headers = 16;
    const std::uint64_t size = file.size();
    // The frame's own last bytes may be zeros, like the padding after it.
    const std::uint64_t zeros = start_of_trailing_zeros(file, size);
    std::uint64_t headers = assumed_headers;
    buffer room;
    for (std::uint64_t begin = zeros, step = frame::end_frame_size; begin != 0;) {
        const std::uint64_t end = std::min(size, begin + frame::header_size - 1);
        begin -= std::min(begin, step);
        const byte_span bytes = room.room(end - begin);
        read_exactly(file, begin, bytes);
        std::optional<placed_header> last;
        for (std::size_t at = 0; const auto skipped = frame::find_sealed_header(bytes.subspan(at));
             ++at, ++headers) {
            at += *skipped;
            const auto fields = frame::try_read_header(bytes.subspan(at));
            if (fields && !fields->is_listed() && begin + at + fields->frame_size() <= size) {
                last = {begin + at, *fields};
            }
        }
        const std::uint64_t frame_size = (zeros - begin) / headers;
        if (last || frame_size * frame_size >= size) {
            return last;
        }
        step = std::min<std::uint64_t>(4 * step, bulk_read_size);
    }
    return std::nullopt;
}

/// Whether the frames that `head` lists can lie between `before` and it.
bool can_follow(const index_head& before, const index_head& head) noexcept {
    const std::uint64_t count = head.entries();
    return before.frames % stream::max_index_entries == 0 && head.frames >= count &&
           before.frames == head.frames - count &&
           before.position + before.size + count * frame::header_size <= head.position &&
           before.offset <= head.offset && head.offset - before.offset <= count * frame::max_size &&
           before.newlines <= head.newlines &&
           head.newlines - before.newlines <= head.offset - before.offset;
}

/// The sums before a stream are unknown until the walk reaches the file's start. Until then
/// boundaries count down from 0 at the end, wrapping around, and `finish` shifts them.
class backward_walk {
public:
    backward_walk(const byte_source& file, const boundary& end) : file_(&file), at_(end) {
        sections_.push_back({at_});
    }

    [[nodiscard]] bool done() const noexcept { return at_.position == 0; }

    bool pass_stream() {
        std::array<std::uint8_t, frame::end_frame_size> bytes{};
        if (at_.position < bytes.size()) {
            return false;
        }
        const std::uint64_t position = at_.position - bytes.size();
        read_exactly(*file_, position, bytes);
        const auto end = parse_end_frame(bytes);
        if (!end || end->payload.position > position) {
            return false;
        }
        const std::uint64_t start = position - end->payload.position;
        return end->payload.index_size == 0 ? pass_short(start, *end) : pass_indexed(start, *end);
    }

    /// Passes a stream that has no end frame yet, from its last index frame, and returns the sums
    /// after that. Nothing gives the stream's start, so it is worked out from the frames listed.
    std::optional<stream::ledger> pass_unfinished(const placed_header& last) {
        std::vector<std::uint8_t> payload(last.fields.payload_size);
        read_exactly(*file_, last.position + frame::header_size, payload);
        const stream::index_contents index = stream::parse_index(payload);
        std::uint64_t position = index.previous;
        position += position == 0 ? 0 : stream::index_frame_size(stream::max_index_entries);
        for (const stream::index_entry& entry : index.entries) {
            position += frame::header_size + entry.payload_size;
        }
        const index_head head = {position,           last.fields.frame_size(),
                                 last.fields.offset, index.previous,
                                 index.frames,       index.newlines};
        if (index.previous > last.position || position > last.position ||
            !pass_sections(last.position - position, head, 0)) {
            return std::nullopt;
        }
        return stream::ledger::after_index(last.fields, index, position);
    }

    std::vector<index_section> finish() {
        std::reverse(sections_.begin(), sections_.end());
        for (index_section& section : sections_) {
            section.start.offset -= at_.offset;
            section.start.newlines -= at_.newlines;
            section.start.frames -= at_.frames;
            section.start.streams -= at_.streams;
        }
        return std::move(sections_);
    }

private:
    void step_back(std::uint64_t start, const index_head& sums, std::uint64_t streams) noexcept {
        at_ = {.position = start,
               .offset = at_.offset - sums.offset,
               .newlines = at_.newlines - sums.newlines,
               .frames = at_.frames - sums.frames,
               .streams = at_.streams - streams};
    }

    /// A stream without an index. Adjacent ones share a section, to save memory.
    bool pass_short(std::uint64_t start, const end_frame& end) {
        const std::uint64_t stop = start + end.payload.position;
        stream::ledger sums;
        boundary at{.position = start};
        while (at.position < stop && at.frames < stream::max_unindexed_frames) {
            const frame::header fields = read_header_at(*file_, at.position);
            if (!fields.is_listed()) {
                return false;
            }
            sums.check(fields, at.position);
            sums.enter(fields);
            at.pass(fields);
        }
        if (at.position != stop) {
            return false;
        }
        sums.check(end.fields, stop);

        step_back(start, {.offset = at.offset, .frames = at.frames, .newlines = at.newlines}, 1);
        if (open_headers_ == 0 || open_headers_ >= section_headers) {
            sections_.emplace_back();
            open_headers_ = 0;
        }
        sections_.back().start = at_;
        open_headers_ += at.frames + 1;
        return true;
    }

    bool pass_indexed(std::uint64_t start, const end_frame& end) {
        if (end.payload.index_size >= end.payload.position) {
            return false;
        }
        const auto head = read_head(start, end.payload.position - end.payload.index_size);
        return head && head->size == end.payload.index_size && head->offset == end.fields.offset &&
               head->newlines == end.payload.newlines && pass_sections(start, *head, 1);
    }

    /// Follows a stream's index frames from the last to the first. `streams` is 1 if it has ended.
    bool pass_sections(std::uint64_t start, const index_head& newest, std::uint64_t streams) {
        if (newest.frames <= stream::max_unindexed_frames) {
            return false;
        }
        const boundary after = at_;
        const std::size_t last = sections_.size();
        step_back(start, newest, streams);
        open_headers_ = 0;
        std::optional<index_head> head = newest;
        while (head->position != 0) {
            const auto before = read_head_before(start, *head);
            if (!before || !can_follow(*before, *head)) {
                return false;
            }
            sections_.push_back({{.position = start + before->position + before->size,
                                  .offset = at_.offset + before->offset,
                                  .newlines = at_.newlines + before->newlines,
                                  .frames = at_.frames + before->frames,
                                  .streams = at_.streams,
                                  .stream_offset = before->offset},
                                 start + head->position});
            head = before;
        }
        return confirms_totals(sections_[last], after);
    }

    /// Reads none of the entries. They, and the checksum, wait until the section is needed.
    [[nodiscard]] std::optional<index_head> read_head(std::uint64_t start,
                                                      std::uint64_t position) const {
        std::array<std::uint8_t, frame::header_size + stream::index_prefix_size> bytes{};
        read_exactly(*file_, start + position, bytes);
        const auto fields = frame::try_read_header(bytes);
        if (!fields || fields->kind != frame::kind::index) {
            return std::nullopt;
        }
        const auto index = stream::parse_index(byte_view(bytes).subspan(frame::header_size));
        return index_head{position,       fields->frame_size(), fields->offset,
                          index.previous, index.frames,         index.newlines};
    }

    [[nodiscard]] std::optional<index_head> read_head_before(std::uint64_t start,
                                                             const index_head& head) const {
        if (head.previous == 0) {
            return index_head{};
        }
        return head.previous < head.position ? read_head(start, head.previous) : std::nullopt;
    }

    /// A stream's totals rest on its last index frame, so that is verified, and compared with the
    /// last header that it lists. Damage to that header is left for the reads that need it.
    [[nodiscard]] bool confirms_totals(const index_section& last, const boundary& after) const {
        const auto table = table_from_index(*file_, last, after);
        if (!table) {
            return false;
        }
        std::array<std::uint8_t, frame::header_size> bytes{};
        read_exactly(*file_, table->back().at.position, bytes);
        const auto fields = frame::try_read_header(bytes);
        return fields ? table->back().matches(*fields)
                      : !frame::is_sealed(bytes) && frame::resembles_header(bytes);
    }

    const byte_source* file_;
    boundary at_;
    std::vector<index_section> sections_;
    /// The headers in the newest section, if more may join it.
    std::size_t open_headers_ = 0;
};

std::optional<indexed_prefix> walk_back(const byte_source& file) {
    const auto last = find_last_unlisted(file);
    if (!last) {
        return std::nullopt;
    }
    const bool finished = last->fields.kind == frame::kind::end;
    backward_walk walk(file, {.position = last->position + last->fields.frame_size(),
                              .stream_offset = finished ? 0 : last->fields.offset});
    const auto sums = finished ? stream::ledger() : walk.pass_unfinished(*last);
    if (!sums) {
        return std::nullopt;
    }
    while (!walk.done()) {
        if (!walk.pass_stream()) {
            return std::nullopt;
        }
    }
    std::vector<index_section> sections = walk.finish();
    const stream::frame_cursor end(sections.back().start, *sums);
    return indexed_prefix{std::move(sections), end};
}

}  // namespace

indexed_prefix read_index_chain(const byte_source& file) {
    try {
        return walk_back(with_read_cache(file)).value_or(indexed_prefix());
    } catch (const error& fault) {
        if (fault.code() == errc::io) {
            throw;
        }
        return {};  // the walk from the start will name the first fault
    }
}

}  // namespace huffstream::archives
