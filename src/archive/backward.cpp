// Mapping an archive from its end. Nothing read here is trusted: every step must move toward the
// start, and every size must fit the bytes that it spans.

#include <algorithm>
#include <array>
#include <utility>

#include "archive/layout.hpp"
#include "archive/scan.hpp"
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
    const auto fields = header_of(bytes);
    const byte_view payload = bytes.subspan(frame::header_size, stream::end_payload_size);
    if (!fields || fields->kind != frame::kind::end ||
        fields->checksum != frame::checksum(payload)) {
        return std::nullopt;
    }
    return end_frame{*fields, stream::parse_end(payload)};
}

/// Where the last end frame stops. Its own last bytes may be zeros too, like the padding after it.
std::optional<std::uint64_t> find_last_end(const input& file, std::uint64_t size) {
    const std::uint64_t zeros = start_of_trailing_zeros(file, size);
    const std::uint64_t first = zeros - std::min<std::uint64_t>(zeros, end_frame_size);
    std::vector<std::uint8_t> bytes(std::min<std::uint64_t>(size - first, 2 * end_frame_size));
    file.read_exactly(first, bytes);
    for (std::size_t at = 0; at + end_frame_size <= bytes.size(); ++at) {
        if (parse_end_frame(byte_view(bytes).subspan(at))) {
            return first + at + end_frame_size;
        }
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

/// The sums before a stream are unknown until the walk reaches the file's start. Until then marks
/// count down from 0 at the end, wrapping around, and `finish` shifts them.
class backward_walk {
public:
    backward_walk(const input& file, std::uint64_t end) : file_(&file), at_{.position = end} {
        segments_.push_back({at_});
    }

    [[nodiscard]] bool done() const noexcept { return at_.position == 0; }

    bool pass_stream() {
        std::array<std::uint8_t, end_frame_size> bytes{};
        if (at_.position < bytes.size()) {
            return false;
        }
        const std::uint64_t position = at_.position - bytes.size();
        file_->read_exactly(position, bytes);
        const auto end = parse_end_frame(bytes);
        if (!end || end->payload.position > position) {
            return false;
        }
        const std::uint64_t start = position - end->payload.position;
        return end->payload.index_size == 0 ? pass_short(start, *end) : pass_indexed(start, *end);
    }

    std::vector<segment> finish() {
        std::reverse(segments_.begin(), segments_.end());
        for (segment& run : segments_) {
            run.start.offset -= at_.offset;
            run.start.newlines -= at_.newlines;
            run.start.frames -= at_.frames;
            run.start.streams -= at_.streams;
        }
        return std::move(segments_);
    }

private:
    void step_back(std::uint64_t start, const end_frame& end, std::uint64_t frames) noexcept {
        at_ = {.position = start,
               .offset = at_.offset - end.fields.offset,
               .newlines = at_.newlines - end.payload.newlines,
               .frames = at_.frames - frames,
               .streams = at_.streams - 1};
    }

    /// A stream without an index. Neighbours share a segment, so that many cost little memory.
    bool pass_short(std::uint64_t start, const end_frame& end) {
        const std::uint64_t stop = start + end.payload.position;
        stream::ledger account;
        mark at{.position = start};
        while (at.position < stop && at.frames < stream::max_unindexed_frames) {
            const frame::header fields = read_header_at(*file_, at.position);
            if (!fields.is_listed()) {
                return false;
            }
            account.follow(fields, at.position);
            at.pass(fields);
        }
        if (at.position != stop) {
            return false;
        }
        account.follow(end.fields, stop);

        step_back(start, end, at.frames);
        if (open_headers_ == 0 || open_headers_ >= segment_headers) {
            segments_.emplace_back();
            open_headers_ = 0;
        }
        segments_.back().start = at_;
        open_headers_ += at.frames + 1;
        return true;
    }

    bool pass_indexed(std::uint64_t start, const end_frame& end) {
        if (end.payload.index_size >= end.payload.position) {
            return false;
        }
        auto head = read_head(start, end.payload.position - end.payload.index_size);
        if (!head || head->size != end.payload.index_size || head->offset != end.fields.offset ||
            head->newlines != end.payload.newlines ||
            head->frames <= stream::max_unindexed_frames) {
            return false;
        }
        const mark after = at_;
        const std::size_t last = segments_.size();
        step_back(start, end, head->frames);
        open_headers_ = 0;
        while (head->position != 0) {
            const auto before = read_head_before(start, *head);
            if (!before || !can_follow(*before, *head)) {
                return false;
            }
            segments_.push_back({{.position = start + before->position + before->size,
                                  .offset = at_.offset + before->offset,
                                  .newlines = at_.newlines + before->newlines,
                                  .frames = at_.frames + before->frames,
                                  .streams = at_.streams,
                                  .stream_offset = before->offset},
                                 start + head->position});
            head = before;
        }
        return confirms_totals(segments_[last], after);
    }

    /// Reads none of the entries. They, and the checksum, wait until the segment is needed.
    [[nodiscard]] std::optional<index_head> read_head(std::uint64_t start,
                                                      std::uint64_t position) const {
        std::array<std::uint8_t, frame::header_size + stream::index_prefix_size> bytes{};
        file_->read_exactly(start + position, bytes);
        const auto fields = header_of(bytes);
        if (!fields || fields->kind != frame::kind::index) {
            return std::nullopt;
        }
        const auto piece = stream::parse_index(byte_view(bytes).subspan(frame::header_size));
        return index_head{position,       fields->frame_size(), fields->offset,
                          piece.previous, piece.frames,         piece.newlines};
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
    [[nodiscard]] bool confirms_totals(const segment& last, const mark& after) const {
        const auto table = read_index(*file_, last, after);
        if (!table) {
            return false;
        }
        std::array<std::uint8_t, frame::header_size> bytes{};
        file_->read_exactly(table->back().at.position, bytes);
        return frame::is_sealed(bytes) ? table->back().check_header(bytes).is_listed()
                                       : frame::resembles_header(bytes);
    }

    const input* file_;
    mark at_;
    std::vector<segment> segments_;
    /// The headers in the newest segment, if more may join it.
    std::size_t open_headers_ = 0;
};

std::optional<std::vector<segment>> find_segments(const input& file, std::uint64_t size) {
    const auto end = find_last_end(file, size);
    if (!end) {
        return std::nullopt;
    }
    backward_walk walk(file, *end);
    while (!walk.done()) {
        if (!walk.pass_stream()) {
            return std::nullopt;
        }
    }
    return walk.finish();
}

}  // namespace

std::optional<layout> map_backward(const input& file) {
    const std::uint64_t size = file.size();
    layout map;
    try {
        auto segments = find_segments(bulk_input(file), size);
        if (!segments) {
            return std::nullopt;
        }
        map.segments = std::move(*segments);
    } catch (const error& fault) {
        if (fault.code() == errc::io) {
            throw;
        }
        return std::nullopt;  // the walk from the start will name the first fault
    }
    const mark& end = map.end();
    map.totals = {.streams = end.streams,
                  .frames = end.frames,
                  .newlines = end.newlines,
                  .plain_size = end.offset,
                  .archive_size = size,
                  .whole_size = end.position,
                  .padding = size - end.position};
    return map;
}

}  // namespace huffstream::archives
