#include "archive/index_section.hpp"

#include <algorithm>
#include <utility>

#include "frame/checksum.hpp"

namespace huffstream::archives {
namespace {

bool is_possible(const stream::index_entry& entry) noexcept {
    return entry.plain_size <= frame::max_size && entry.payload_size <= frame::max_size &&
           entry.newlines <= entry.plain_size;
}

class read_cache {
public:
    explicit read_cache(const byte_source& file) noexcept : file_(&file) {}

    std::size_t operator()(std::uint64_t position, std::span<std::byte> out) {
        const std::uint64_t distance = std::max(position, last_) - std::min(position, last_);
        close_reads_ = out.size() <= close && distance <= close ? close_reads_ + 1 : 0;
        last_ = position;
        if (close_reads_ >= min_close_reads && !holds(position)) {
            // Aligned, to serve either direction. A read that throws leaves the old bytes valid.
            const std::uint64_t start = position - position % cache_size;
            std::vector<std::byte> fresh(cache_size);
            fresh.resize(file_->read(start, fresh));
            bytes_ = std::move(fresh);
            start_ = start;
        }
        if (!holds(position)) {
            return file_->read(position, out);
        }
        const auto cached = std::span(bytes_).subspan(position - start_);
        const std::size_t count = std::min(cached.size(), out.size());
        std::copy_n(cached.begin(), count, out.begin());
        return count;
    }

private:
    /// One read of the cache's size then replaces at least eight small ones.
    static constexpr std::size_t close = 2048;
    static constexpr std::size_t cache_size = 8 * close;
    /// More than the headers of a stream without an index, so that one of those starts no caching.
    static constexpr std::size_t min_close_reads = 16;

    [[nodiscard]] bool holds(std::uint64_t position) const noexcept {
        return position >= start_ && position - start_ < bytes_.size();
    }

    const byte_source* file_;
    std::uint64_t last_ = 0;
    std::size_t close_reads_ = 0;
    std::uint64_t start_ = 0;
    std::vector<std::byte> bytes_;
};

}  // namespace

frame::header indexed_frame::partial_header() const noexcept {
    return {.kind = frame::kind::stored,
            .plain_size = entry.plain_size,
            .payload_size = entry.payload_size,
            .checksum = entry.checksum,
            .newlines = entry.newlines};
}

bool indexed_frame::matches(const frame::header& fields) const noexcept {
    return fields.is_listed() && fields.offset == at.stream_offset &&
           stream::entry_of(fields) == entry;
}

std::optional<frame_table> table_from_index(const byte_source& file, const index_section& section,
                                            const boundary& end) {
    if (section.index_position == 0) {
        return std::nullopt;
    }
    const std::size_t count = end.frames - section.start.frames;
    std::vector<std::uint8_t> bytes(stream::index_frame_size(count));
    read_exactly(file, section.index_position, bytes);
    const auto fields = frame::try_read_header(bytes);
    const byte_view payload = byte_view(bytes).subspan(frame::header_size);
    if (!fields || fields->kind != frame::kind::index || fields->frame_size() != bytes.size() ||
        fields->checksum != frame::checksum(payload)) {
        return std::nullopt;
    }

    frame_table table;
    table.reserve(count);
    boundary at = section.start;
    for (const stream::index_entry& entry : stream::parse_index(payload).entries) {
        if (!is_possible(entry)) {
            return std::nullopt;
        }
        table.push_back({at, entry});
        at.pass(table.back().partial_header());
    }
    const bool adds_up = at.position == section.index_position && at.offset == end.offset &&
                         at.newlines == end.newlines;
    return adds_up ? std::optional(std::move(table)) : std::nullopt;
}

std::optional<frame_table> table_from_headers(const byte_source& file, const boundary& start,
                                              const boundary& end) {
    const byte_source cached = with_read_cache(file);
    frame_table table;
    boundary at = start;
    while (at.position < end.position && at.frames <= end.frames) {
        const frame::header fields = read_header_at(cached, at.position);
        if (fields.offset != at.stream_offset) {
            return std::nullopt;
        }
        if (fields.is_listed()) {
            table.push_back({at, stream::entry_of(fields)});
        }
        at.pass(fields);
    }
    return at == end ? std::optional(std::move(table)) : std::nullopt;
}

byte_source with_read_cache(const byte_source& file) {
    return byte_source::positioned(read_cache(file), [&file] { return file.size(); });
}

}  // namespace huffstream::archives
