#include "stream/ledger.hpp"

#include <string>

#include "frame/checksum.hpp"

namespace huffstream::stream {

void ledger::append(frame::header& fields) {
    fields.offset = plain_size_;
    fields.link = static_cast<std::uint16_t>(hash_);
    enter(fields);
}

void ledger::follow(const frame::header& fields, std::uint64_t position) {
    check_place(fields, position);
    if (fields.is_listed()) {
        enter(fields);
        return;
    }
    const bool is_index = fields.kind == frame::kind::index;
    // On a copy, so that a refused frame changes nothing.
    ledger after = *this;
    const std::vector<std::uint8_t> expected = is_index ? after.take_index() : after.take_end();
    if (frame::try_read_header(byte_view(expected).first<frame::header_size>()) != fields) {
        throw frame::damaged(position, is_index
                                           ? "this index does not match the frames before it"
                                           : "this end frame does not match the frames before it");
    }
    *this = std::move(after);
}

void ledger::check_place(const frame::header& fields, std::uint64_t position) const {
    if (fields.offset != plain_size_) {
        const char* const cause = fields.offset > plain_size_ ? "a frame is missing or out of order"
                                  : fields.offset == 0 && fields.link == 0
                                      ? "a frame is repeated, or the stream before has no end frame"
                                      : "a frame is repeated or out of order";
        throw error(errc::corrupt,
                    "the frame at byte " + std::to_string(position) + " has plain offset " +
                        std::to_string(fields.offset) + " where " + std::to_string(plain_size_) +
                        " is due: " + cause,
                    position);
    }
    if (fields.link != static_cast<std::uint16_t>(hash_)) {
        throw frame::damaged(position,
                             "it does not belong to the same stream as the frames before it");
    }
    if (fields.kind == frame::kind::index) {
        if (!ending_needs_index()) {
            throw frame::damaged(position, "no index belongs here");
        }
    } else if (fields.kind == frame::kind::end ? ending_needs_index() : index_due()) {
        throw frame::damaged(position, "the index before it is missing");
    } else if (index_closed_ && fields.is_listed()) {
        throw frame::damaged(position, "it follows the stream's last index");
    }
}

void ledger::enter(const frame::header& fields) {
    piece_.entries.push_back(entry_of(fields));
    ++piece_.frames;
    piece_.newlines += fields.newlines;
    position_ += fields.frame_size();
    plain_size_ += fields.plain_size;
    index_size_ = 0;
    hash_ = next_hash(hash_, fields.checksum);
}

bool ledger::ending_needs_index() const noexcept {
    return piece_.frames > max_unindexed_frames && !piece_.entries.empty();
}

std::vector<std::uint8_t> ledger::make_frame(frame::kind kind, byte_view payload) const {
    std::vector<std::uint8_t> bytes(frame::header_size + payload.size());
    frame::write_header({.kind = kind,
                         .link = static_cast<std::uint16_t>(hash_),
                         .payload_size = static_cast<std::uint32_t>(payload.size()),
                         .offset = plain_size_,
                         .checksum = frame::checksum(payload)},
                        byte_span(bytes).first<frame::header_size>());
    copy_bytes(payload, &bytes[frame::header_size]);
    return bytes;
}

std::vector<std::uint8_t> ledger::take_index() {
    std::vector<std::uint8_t> bytes = make_frame(frame::kind::index, index_payload(piece_));
    index_closed_ = !index_due();
    index_size_ = static_cast<std::uint32_t>(bytes.size());
    piece_.previous = position_;
    piece_.entries.clear();
    position_ += bytes.size();
    return bytes;
}

std::vector<std::uint8_t> ledger::take_end() {
    std::vector<std::uint8_t> bytes =
        make_frame(frame::kind::end, end_payload({position_, piece_.newlines, index_size_,
                                                  static_cast<std::uint32_t>(hash_ >> 32)}));
    *this = ledger();
    return bytes;
}

std::vector<std::uint8_t> ledger::take_ending() {
    if (!ending_needs_index()) {
        return take_end();
    }
    std::vector<std::uint8_t> bytes = take_index();
    const std::vector<std::uint8_t> end = take_end();
    bytes.insert(bytes.end(), end.begin(), end.end());
    return bytes;
}

}  // namespace huffstream::stream
