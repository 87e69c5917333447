#include "stream/frame_cursor.hpp"

#include <algorithm>
#include <string>

namespace huffstream::stream {
namespace {

error junk(std::uint64_t position) {
    return {errc::corrupt,
            "junk follows the end of the archive at byte " + std::to_string(position), position};
}

/// Whether another frame starts inside a frame's `bytes`, and ends within `size` of their start.
bool hides_whole_frame(byte_view bytes, std::uint64_t size) noexcept {
    for (std::size_t at = 1; const auto distance = frame::find_sealed_header(bytes.subspan(at));) {
        at += *distance;
        const auto fields = frame::try_read_header(bytes.subspan(at));
        if (at++ + (fields ? fields->frame_size() : 0) <= size) {
            return true;
        }
    }
    return false;
}

}  // namespace

frame::header frame_cursor::read_header(frame::header_view bytes, std::uint64_t position,
                                        bool starts_stream) {
    if (starts_stream && position != 0 && !frame::resembles_header(bytes)) {
        throw junk(position);
    }
    return frame::read_header(bytes, position);
}

const frame::header* frame_cursor::look(lookahead& ahead) {
    ahead.skip(at_.position + padding_ - ahead.position());
    const byte_view bytes = ahead.bytes();
    if (fields_ || bytes.empty()) {
        return fields_ ? &*fields_ : nullptr;
    }
    if (padding_ != 0 || (after_stream() && bytes[0] == 0)) {
        if (!without_trailing_zeros(bytes).empty()) {
            throw junk(at_.position);
        }
        padding_ += bytes.size();
        ahead.skip(bytes.size());
        return nullptr;
    }
    if (bytes.size() < frame::header_size) {
        return nullptr;
    }
    const frame::header fields =
        read_header(bytes.first<frame::header_size>(), at_.position, !in_stream());
    if (!resumed_) {
        ledger_.check(fields, at_.position);
    } else if (fields.offset != at_.stream_offset) {
        throw frame::damaged(at_.position, "it does not follow the frame before it");
    }
    return &fields_.emplace(fields);
}

void frame_cursor::pass() {
    if (resumed_) {
        resumed_ = fields_->kind != frame::kind::end;
    } else {
        ledger_.enter(*fields_);
    }
    at_.pass(*fields_);
    fields_.reset();
}

void frame_cursor::resume_at(const boundary& next) noexcept {
    *this = frame_cursor(next);
    resumed_ = true;
}

void frame_cursor::rewind() noexcept {
    fields_.reset();
    padding_ = 0;
}

error frame_cursor::fault_at_end(byte_view rest) const {
    const std::uint64_t position = at_.position;
    if (rest.empty()) {
        return frame::truncated(position,
                                position == 0 ? "so it is empty" : "before its end frame");
    }
    if (!in_stream() && !frame::resembles_header(rest)) {
        return position == 0 ? frame::foreign(rest) : junk(position);
    }
    const std::string part = fields_ ? "inside the frame at byte " : "inside the header at byte ";
    return frame::truncated(position + rest.size(), part + std::to_string(position));
}

bool frame_cursor::is_torn(byte_view rest, std::uint64_t zeros) const {
    if (fields_) {
        return !hides_whole_frame(rest, rest.size() + zeros);
    }
    const byte_view written = without_trailing_zeros(rest);
    if (written.empty()) {
        return in_stream();
    }
    // A header that is whole was not torn, whatever else is wrong with it.
    return padding_ == 0 && written.size() < frame::header_size &&
           frame::resembles_header(written) && !frame::find_sealed_header(rest);
}

}  // namespace huffstream::stream
