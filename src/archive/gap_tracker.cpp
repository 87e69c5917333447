#include "archive/gap_tracker.hpp"

#include <algorithm>

#include "stream/index.hpp"

namespace huffstream::archives {
namespace {

/// A repeat is recognised this far back. It bounds the memory, at 64 KiB.
constexpr std::size_t remembered_frames = 4096;

std::string the_frame_at(std::uint64_t position) {
    return "the frame at byte " + std::to_string(position);
}

}  // namespace

void gap_tracker::unusable(std::uint64_t position, std::string_view cause) {
    if (!unusable_start_) {
        unusable_start_ = position;
        cause_ = cause;
    }
}

void gap_tracker::damaged(const frame::header& fields, std::uint64_t position,
                          std::string_view cause) {
    unusable(position, cause);
    if (fields.offset == stream_.claimed) {
        stream_.claimed += fields.plain_size;
    }
}

bool gap_tracker::intact(const frame::header& fields, std::uint64_t position) {
    if (is_repeat(fields)) {
        // Had the bytes between two equal streams gone missing, it would look the same.
        const bool was_exact = exact_;
        report(position, std::nullopt, the_frame_at(position) + " is a repeat, and is left out");
        exact_ = was_exact;
        return false;
    }
    if (is_late(fields)) {
        report(position, 0,
               the_frame_at(position) + " is out of order: it holds the plain bytes from " +
                   std::to_string(stream_offset_ + fields.offset) + ", which come next");
    } else {
        reach(fields, position);
        enter(fields);
        if (fields.kind == frame::kind::end) {
            end_stream(position + frame::end_frame_size);
        }
    }
    result_.recovered += fields.plain_size;
    return true;
}

// A first frame is never one: a writer that starts again may well begin with the same line.
bool gap_tracker::is_repeat(const frame::header& fields) const {
    return fields.offset < stream_.due && fields.offset != 0 && fields.is_data() &&
           !unusable_start_ &&
           std::binary_search(stream_.recent.begin(), stream_.recent.end(),
                              std::pair(fields.offset, fields.checksum));
}

bool gap_tracker::is_late(const frame::header& fields) const noexcept {
    return fields.is_data() && !unusable_start_ && fields.offset != 0 &&
           fields.offset >= stream_.missing.first && fields.offset < stream_.missing.second;
}

bool gap_tracker::is_linked(const frame::header& fields) const noexcept {
    return !stream_.hash || static_cast<std::uint16_t>(*stream_.hash) == fields.link;
}

/// Reports whatever lies between the last intact frame and this one.
void gap_tracker::reach(const frame::header& fields, std::uint64_t position) {
    if (fields.offset < stream_.claimed) {
        report(position, std::nullopt,
               "a stream has no end frame before byte " + std::to_string(position));
        stream_.due = stream_.claimed;
        end_stream(position);
    }
    if (fields.offset > stream_.due) {
        report(position, fields.offset - stream_.due,
               "frames are missing before byte " + std::to_string(position));
        stream_.missing = {stream_.due, fields.offset};
        stream_.hash.reset();
    } else if (!is_linked(fields)) {
        report(position, std::nullopt,
               the_frame_at(position) + " does not belong to the stream before it");
        stream_.hash.reset();
    } else if (unusable_start_) {
        // Between streams, whole ones may have vanished.
        report(position, stream_.begun ? std::optional<std::uint64_t>(0) : std::nullopt, {});
    }
}

void gap_tracker::enter(const frame::header& fields) {
    stream_.begun = true;
    stream_.due = stream_.claimed = fields.offset + fields.plain_size;
    if (fields.is_listed() && stream_.hash) {
        stream_.hash = stream::next_hash(*stream_.hash, fields.checksum);
    }
    if (fields.is_data()) {
        stream_.recent.emplace_back(fields.offset, fields.checksum);
        if (stream_.recent.size() > remembered_frames) {
            stream_.recent.pop_front();
        }
    }
}

std::optional<std::uint64_t> gap_tracker::end_frame_position(std::uint64_t position) const {
    return unusable_start_ ? std::nullopt : std::optional(position - stream_position_);
}

void gap_tracker::damaged_end(const frame::header* fields, std::uint64_t position,
                              std::string_view cause) {
    if (fields != nullptr) {
        reach(*fields, position);
        enter(*fields);
    }
    unusable(position, cause);
    report(position + frame::end_frame_size, 0, {});
    end_stream(position + frame::end_frame_size);
}

void gap_tracker::end_stream(std::uint64_t next_position) {
    stream_offset_ += stream_.due;
    stream_position_ = next_position;
    stream_ = {};
}

recovery gap_tracker::finish(std::uint64_t archive_size) {
    if (stream_.begun || unusable_start_) {
        report(archive_size, std::nullopt,
               frame::truncated(archive_size, "before its end frame").what());
    }
    return result_;
}

/// Reports a gap that ends at `position`. `cause` serves if no bytes were unusable.
void gap_tracker::report(std::uint64_t position, std::optional<std::uint64_t> lost,
                         const std::string& cause) {
    const std::uint64_t start = unusable_start_.value_or(position);
    gap found{
        start, position - start, result_.recovered, stream_offset_ + stream_.due, lost, exact_, {}};
    found.message = describe(found) + ": " + (unusable_start_ ? cause_ : cause);
    unusable_start_.reset();
    ++result_.gaps;
    result_.lost += lost.value_or(0);
    result_.complete = result_.complete && lost == std::uint64_t{0};
    exact_ = exact_ && lost.has_value();
    if (*on_gap_) {
        (*on_gap_)(found);
    }
}

std::string gap_tracker::describe(const gap& found) const {
    const std::string from = std::to_string(found.offset);
    std::string text;
    if (found.lost == std::uint64_t{0}) {
        return "lost no plain bytes at " + from;
    }
    if (found.lost) {
        text = "lost plain bytes " + from + ":" + std::to_string(found.offset + *found.lost);
    } else if (stream_.claimed > stream_.due) {
        text = "lost plain bytes " + from + ":" + std::to_string(stream_offset_ + stream_.claimed) +
               " and perhaps more";
    } else {
        text = "may have lost plain bytes from " + from + " on";
    }
    return found.offset_is_exact ? text : text + " (not counting earlier losses of unknown size)";
}

}  // namespace huffstream::archives
