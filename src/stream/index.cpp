#include "stream/index.hpp"

#include <array>

#include "frame/checksum.hpp"

namespace huffstream::stream {

index_entry entry_of(const frame::header& fields) noexcept {
    return {fields.payload_size, fields.plain_size, fields.newlines,
            static_cast<std::uint32_t>(fields.checksum)};
}

std::uint64_t next_hash(std::uint64_t hash, std::uint64_t checksum) noexcept {
    std::array<std::uint8_t, 16> pair{};
    store(pair.data(), hash);
    store(&pair[8], checksum);
    return frame::checksum(pair);
}

std::vector<std::uint8_t> index_payload(const index_contents& index) {
    std::vector<std::uint8_t> payload(index_prefix_size + index_entry_size * index.entries.size());
    std::uint8_t* at = payload.data();
    store(at, index.previous);
    store(at + 8, index.frames);
    store(at + 16, index.newlines);
    at += index_prefix_size;
    for (const index_entry& entry : index.entries) {
        store(at, entry.payload_size);
        store(at + 4, entry.plain_size);
        store(at + 8, entry.newlines);
        store(at + 12, entry.checksum);
        at += index_entry_size;
    }
    return payload;
}

std::vector<std::uint8_t> end_payload(const stream_end& end) {
    std::vector<std::uint8_t> payload(end_payload_size);
    store(payload.data(), end.position);
    store(&payload[8], end.newlines);
    store(&payload[16], end.index_size);
    store(&payload[20], end.hash);
    return payload;
}

index_contents parse_index(byte_view payload) {
    index_contents index = {load<std::uint64_t>(payload.data()),
                            load<std::uint64_t>(&payload[8]),
                            load<std::uint64_t>(&payload[16]),
                            {}};
    index.entries.reserve((payload.size() - index_prefix_size) / index_entry_size);
    for (std::size_t at = index_prefix_size; at < payload.size(); at += index_entry_size) {
        index.entries.push_back(
            {load<std::uint32_t>(&payload[at]), load<std::uint32_t>(&payload[at + 4]),
             load<std::uint32_t>(&payload[at + 8]), load<std::uint32_t>(&payload[at + 12])});
    }
    return index;
}

stream_end parse_end(byte_view payload) noexcept {
    return {load<std::uint64_t>(payload.data()), load<std::uint64_t>(&payload[8]),
            load<std::uint32_t>(&payload[16]), load<std::uint32_t>(&payload[20])};
}

}  // namespace huffstream::stream
