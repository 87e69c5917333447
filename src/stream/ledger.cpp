#include "stream/ledger.hpp"

#include <string>

#include "frame/checksum.hpp"

namespace huffstream::stream {

void ledger::append(frame::header& fields) {
    fields.offset = plain_size_;
    fields.link = static_cast<std::uint16_t>(hash_);
    enter(fields);
}

ledger ledger::after_index(const frame::header& fields, const index_contents& index,
                           std::uint64_t position) {
    ledger resumed;
    resumed.index_ = index;
    resumed.position_ = position;
    resumed.plain_size_ = fields.offset;
    resumed.knows_hash_ = false;
    resumed.enter(fields);
    return resumed;
}

void ledger::check(const frame::header& fields, std::uint64_t position) const {
    check_place(fields, position);
    const auto holds = [&](byte_view payload) {
        return fields.payload_size == payload.size() && fields.checksum == frame::checksum(payload);
    };
    if (fields.kind == frame::kind::index && !holds(index_payload(index_))) {
        throw frame::damaged(position, "this index does not match the frames before it");
    }
    if (fields.kind == frame::kind::end && knows_hash_ && !holds(due_end_payload())) {
        throw frame::damaged(position, "this end frame does not match the frames before it");
    }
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
    if (knows_hash_ && fields.link != static_cast<std::uint16_t>(hash_)) {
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
    if (fields.kind == frame::kind::end) {
        *this = ledger();
        return;
    }
    if (fields.kind == frame::kind::index) {
        index_closed_ = !index_due();
        index_size_ = static_cast<std::uint32_t>(fields.frame_size());
        index_.previous = position_;
        index_.entries.clear();
    } else {
        index_.entries.push_back(entry_of(fields));
        ++index_.frames;
        index_.newlines += fields.newlines;
        plain_size_ += fields.plain_size;
        index_size_ = 0;
        hash_ = next_hash(hash_, fields.checksum);
    }
    position_ += fields.frame_size();
}

bool ledger::ending_needs_index() const noexcept {
    return index_.frames > max_unindexed_frames && !index_.entries.empty();
}

std::vector<std::uint8_t> ledger::due_end_payload() const {
    return end_payload(
        {position_, index_.newlines, index_size_, static_cast<std::uint32_t>(hash_ >> 32)});
}

std::vector<std::uint8_t> ledger::take_frame(frame::kind kind, byte_view payload) {
    frame::header fields = {.kind = kind,
                            .payload_size = static_cast<std::uint32_t>(payload.size()),
                            .checksum = frame::checksum(payload)};
    std::vector<std::uint8_t> bytes(fields.frame_size());
    append(fields);
    frame::write_header(fields, byte_span(bytes).first<frame::header_size>());
    copy_bytes(payload, &bytes[frame::header_size]);
    return bytes;
}

std::vector<std::uint8_t> ledger::take_index() {
    return take_frame(frame::kind::index, index_payload(index_));
}

std::vector<std::uint8_t> ledger::take_ending() {
    std::vector<std::uint8_t> bytes;
    if (ending_needs_index()) {
        bytes = take_index();
    }
    const std::vector<std::uint8_t> end = take_frame(frame::kind::end, due_end_payload());
    bytes.insert(bytes.end(), end.begin(), end.end());
    return bytes;
}

}  // namespace huffstream::stream
