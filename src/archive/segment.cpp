#include "archive/segment.hpp"

#include <array>

#include "archive/scan.hpp"
#include "frame/checksum.hpp"

namespace huffstream::archives {
namespace {

bool is_possible(const stream::index_entry& entry) noexcept {
    return entry.plain_size <= frame::max_size && entry.payload_size <= frame::max_size &&
           entry.newlines <= entry.plain_size;
}

frame_table read_headers(const input& file, const mark& start, const mark& end) {
    frame_table table;
    mark at = start;
    while (at.position < end.position && at.frames <= end.frames) {
        const frame::header fields = read_header_at(file, at.position);
        if (fields.offset != at.stream_offset) {
            throw frame::damaged(at.position, "it is out of order");
        }
        if (fields.is_listed()) {
            table.push_back({at, stream::entry_of(fields)});
        }
        at.pass(fields);
    }
    if (at != end) {
        throw frame::damaged(start.position, "the index disagrees with the frames from here on");
    }
    return table;
}

}  // namespace

frame::header located_frame::check_header(frame::header_view bytes) const {
    if (at.position == 0 && !frame::is_sealed(bytes)) {
        throw frame::damaged(0, "it has no valid header");  // not foreign: its index was found
    }
    const frame::header fields = frame::read_header(bytes, at.position);
    if (!fields.is_listed() || fields.offset != at.stream_offset ||
        stream::entry_of(fields) != entry) {
        throw frame::damaged(at.position, "it is not the frame that the index lists");
    }
    return fields;
}

frame::header read_header_at(const input& file, std::uint64_t position) {
    std::array<std::uint8_t, frame::header_size> bytes{};
    file.read_exactly(position, bytes);
    return frame::read_header(bytes, position);
}

std::optional<frame_table> read_index(const input& file, const segment& run, const mark& end) {
    const std::size_t count = end.frames - run.start.frames;
    const std::size_t payload_size = stream::index_prefix_size + count * stream::index_entry_size;
    std::vector<std::uint8_t> bytes(frame::header_size + payload_size);
    file.read_exactly(run.index_position, bytes);
    const auto fields = header_of(bytes);
    const byte_view payload = byte_view(bytes).subspan(frame::header_size);
    if (!fields || fields->kind != frame::kind::index || fields->payload_size != payload_size ||
        fields->checksum != frame::checksum(payload)) {
        return std::nullopt;
    }

    frame_table table;
    table.reserve(count);
    mark at = run.start;
    for (const stream::index_entry& entry : stream::parse_index(payload).entries) {
        if (!is_possible(entry)) {
            return std::nullopt;
        }
        table.push_back({at, entry});
        at.pass({.kind = frame::kind::stored,
                 .plain_size = entry.plain_size,
                 .payload_size = entry.payload_size,
                 .newlines = entry.newlines});
    }
    if (at.position != run.index_position || at.offset != end.offset ||
        at.newlines != end.newlines) {
        return std::nullopt;
    }
    return table;
}

frame_table read_segment(const input& file, const segment& run, const mark& end) {
    if (run.index_position != 0) {
        if (auto table = read_index(file, run, end)) {
            return std::move(*table);
        }
    }
    return read_headers(file, run.start, end);
}

}  // namespace huffstream::archives
