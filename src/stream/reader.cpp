#include "stream/reader.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "frame/decoder.hpp"

namespace huffstream::stream {
namespace {

/// Small frames are read many at a time into this much memory, and large ones straight into place.
constexpr std::size_t staging_size = std::size_t{64} << 10;
constexpr std::size_t large_payload = std::size_t{16} << 10;

}  // namespace

void reader::write(byte_view bytes) {
    prepared_ = {};
    while (!bytes.empty()) {
        if (fields_) {
            bytes = bytes.subspan(take_payload(bytes));
        } else if (padding_ != 0 || (held_ == 0 && bytes[0] == 0 && after_stream())) {
            bytes = bytes.subspan(take_padding(bytes));
        } else {
            bytes = bytes.subspan(take_header(bytes));
        }
    }
}

byte_span reader::prepare() {
    prepared_in_place_ = fields_ && fields_->payload_size >= large_payload;
    prepared_ = prepared_in_place_ ? payload_room().subspan(held_) : staging_.room(staging_size);
    return prepared_;
}

void reader::commit(std::size_t size) {
    const byte_view room = std::exchange(prepared_, {});
    if (size > room.size()) {
        throw error(errc::invalid_argument, "commit was given more bytes than were prepared");
    }
    if (!prepared_in_place_ || size == 0) {
        write(room.first(size));
    } else if (size < needed()) {
        held_ += size;
    } else {
        // The handler may take the payload's buffer away, and the next header is at its end.
        std::array<std::uint8_t, frame::header_size> next{};
        const byte_view beyond = room.first(size).subspan(needed());
        copy_bytes(beyond, next.data());
        end_frame(payload_room().first(fields_->payload_size));
        write({next.data(), beyond.size()});
    }
}

/// With room for the next header, so that one read serves each frame.
byte_span reader::payload_room() {
    return payload_.room(fields_->frame_size());
}

void reader::keep(byte_view payload, buffer& to) {
    if (payload.data() == payload_.data()) {
        to.swap(payload_);
    } else {
        copy_bytes(payload, to.room(payload.size()).data());
    }
}

const frame::header* reader::large_frame_ahead() const noexcept {
    const bool ahead =
        fields_ && held_ == 0 && fields_->is_data() && fields_->payload_size >= large_payload;
    return ahead ? &*fields_ : nullptr;
}

std::uint64_t reader::skip_payload() noexcept {
    const std::uint64_t start = position_;
    position_ += fields_->frame_size();
    fields_.reset();
    prepared_ = {};
    return start;
}

std::size_t reader::take_padding(byte_view bytes) {
    if (std::any_of(bytes.begin(), bytes.end(), [](std::uint8_t byte) { return byte != 0; })) {
        throw junk();
    }
    padding_ += bytes.size();
    return bytes.size();
}

std::size_t reader::take_header(byte_view bytes) {
    const std::size_t size = std::min(bytes.size(), needed());
    copy_bytes(bytes.first(size), &header_[held_]);
    held_ += size;
    if (held_ == frame::header_size) {
        if (after_stream() && !frame::resembles_header(header_)) {
            throw junk();
        }
        const frame::header fields = frame::read_header(header_, position_);
        ledger_.follow(fields, position_);
        fields_ = fields;
        held_ = 0;
        if (fields.payload_size == 0) {
            end_frame({});
        }
    }
    return size;
}

std::size_t reader::take_payload(byte_view bytes) {
    const std::size_t size = std::min(bytes.size(), needed());
    if (size == fields_->payload_size) {
        end_frame(bytes.first(size));
        return size;
    }
    const byte_span payload = payload_room().first(fields_->payload_size);
    copy_bytes(bytes.first(size), &payload[held_]);
    held_ += size;
    if (held_ == payload.size()) {
        end_frame(payload);
    }
    return size;
}

void reader::end_frame(byte_view payload) {
    const frame::header fields = *fields_;
    if (fields.is_data()) {
        on_data_(fields, payload, position_);
    } else {
        frame::check_payload(fields, payload, position_);
    }
    position_ += fields.frame_size();
    fields_.reset();
    held_ = 0;
}

void reader::finish() const {
    if (at_end()) {
        return;
    }
    if (fields_) {
        throw frame::truncated(position_ + frame::header_size + held_,
                               "inside the frame at byte " + std::to_string(position_));
    }
    if (held_ == 0) {
        throw frame::truncated(position_,
                               position_ == 0 ? "so it is empty" : "before its end frame");
    }
    const byte_view start(header_.data(), held_);
    if (!ledger_.in_stream() && !frame::resembles_header(start)) {
        throw position_ == 0 ? frame::foreign(start) : junk();
    }
    throw frame::truncated(position_ + held_,
                           "inside the header at byte " + std::to_string(position_));
}

std::size_t reader::needed() const noexcept {
    return (fields_ ? fields_->payload_size : frame::header_size) - held_;
}

bool reader::at_end() const noexcept {
    return after_stream() && !fields_ && held_ == 0;
}

error reader::junk() const {
    return {errc::corrupt,
            "junk follows the end of the archive at byte " + std::to_string(position_), position_};
}

}  // namespace huffstream::stream
