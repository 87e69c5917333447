#include "times/records.hpp"

#include "base/malformed.hpp"
#include "stream/encoding.hpp"

namespace huffstream::times {

std::vector<stamps::record_entry> entries_in(const frame::header& fields, byte_view whole_frame,
                                             std::uint64_t position) {
    if (!stream::is_time_record(fields)) {
        return {};
    }
    const byte_view payload = frame::payload_of(fields, whole_frame);
    frame::check_payload(fields, payload, position);
    try {
        return stamps::parse_record(payload);
    } catch (const malformed& fault) {
        throw frame::damaged(position, fault.what());
    }
}

std::vector<stamps::record_entry> read_entries(const byte_source& file,
                                               const archives::indexed_frame& listed) {
    if (listed.entry.payload_size > stamps::max_record_size) {
        return {};
    }
    const std::uint64_t position = listed.at.position;
    std::vector<std::uint8_t> bytes(frame::header_size + listed.entry.payload_size);
    archives::read_exactly(file, position, bytes);
    const auto fields = frame::try_read_header(bytes);
    if (!fields || !listed.matches(*fields)) {
        throw frame::damaged(position, "its header is not what the index says");
    }
    return entries_in(*fields, bytes, position);
}

}  // namespace huffstream::times
