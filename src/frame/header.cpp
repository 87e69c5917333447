#include "frame/header.hpp"

#include <algorithm>
#include <cstring>

#include "frame/checksum.hpp"

namespace huffstream::frame {
namespace {

constexpr std::size_t version_at = 4;
constexpr std::size_t kind_at = 5;
constexpr std::size_t link_at = 6;
constexpr std::size_t plain_size_at = 8;
constexpr std::size_t payload_size_at = 12;
constexpr std::size_t offset_at = 16;
constexpr std::size_t checksum_at = 24;
constexpr std::size_t newlines_at = 32;
constexpr std::size_t check_at = 36;

std::uint32_t check_of(header_view bytes) noexcept {
    return static_cast<std::uint32_t>(checksum(bytes.first(check_at)));
}

bool has_magic(byte_view start) noexcept {
    const byte_view seen = start.first(std::min(start.size(), magic.size()));
    return std::equal(seen.begin(), seen.end(), magic.begin());
}

header parse(header_view bytes) noexcept {
    return {.kind = kind{bytes[kind_at]},
            .link = load<std::uint16_t>(&bytes[link_at]),
            .plain_size = load<std::uint32_t>(&bytes[plain_size_at]),
            .payload_size = load<std::uint32_t>(&bytes[payload_size_at]),
            .offset = load<std::uint64_t>(&bytes[offset_at]),
            .checksum = load<std::uint64_t>(&bytes[checksum_at]),
            .newlines = load<std::uint32_t>(&bytes[newlines_at])};
}

bool is_known(kind of) noexcept {
    return of <= kind::lines || of >= kind::first_skippable;
}

bool payload_size_suits_kind(const header& fields) noexcept {
    const std::size_t size = fields.payload_size;
    switch (fields.kind) {
        case kind::end:
            return size == end_payload_size;
        case kind::index:
            return size > index_prefix_size && (size - index_prefix_size) % index_entry_size == 0 &&
                   (size - index_prefix_size) / index_entry_size <= max_index_entries;
        case kind::stored:
            return size == fields.plain_size;
        case kind::run:
            return size == 1;
        case kind::huffman:
            return size >= 1 && size <= fields.plain_size;
        case kind::matches:
        case kind::lines:
            return size > model_check_size && size <= fields.plain_size;
        default:
            return true;
    }
}

/// What is wrong with the sizes, or null.
const char* size_fault(const header& fields) noexcept {
    if (fields.plain_size > max_size || fields.payload_size > max_size) {
        return "it declares a size above the limit of 16 MiB";
    }
    if (fields.is_data() == (fields.plain_size == 0)) {
        return "its plain size does not suit its kind";
    }
    if (!payload_size_suits_kind(fields)) {
        return "its payload size does not suit its kind";
    }
    return fields.newlines > fields.plain_size ? "it declares more newlines than bytes" : nullptr;
}

error too_new(std::uint64_t position, std::string_view field, unsigned value) {
    return {errc::too_new,
            "the frame at byte " + std::to_string(position) + " has " + std::string(field) + " " +
                std::to_string(value) + ", which needs a newer huffstream",
            position};
}

}  // namespace

void write_header(const header& fields, std::span<std::uint8_t, header_size> out) noexcept {
    std::copy(magic.begin(), magic.end(), out.begin());
    out[version_at] = format_version;
    out[kind_at] = static_cast<std::uint8_t>(fields.kind);
    store(&out[link_at], fields.link);
    store(&out[plain_size_at], fields.plain_size);
    store(&out[payload_size_at], fields.payload_size);
    store(&out[offset_at], fields.offset);
    store(&out[checksum_at], fields.checksum);
    store(&out[newlines_at], fields.newlines);
    store(&out[check_at], check_of(out));
}

header read_header(header_view bytes, std::uint64_t position) {
    if (!has_magic(bytes)) {
        if (position == 0 && !resembles_header(bytes)) {
            throw foreign(bytes);
        }
        throw damaged(position, "its magic number is wrong");
    }
    if (!is_sealed(bytes)) {
        throw damaged(position, "its header fails its checksum");
    }
    if (bytes[version_at] > format_version) {
        throw too_new(position, "format version", bytes[version_at]);
    }
    if (bytes[version_at] == 0) {
        throw damaged(position, "its format version is 0");
    }
    const header fields = parse(bytes);
    if (!is_known(fields.kind)) {
        throw too_new(position, "kind", bytes[kind_at]);
    }
    if (const char* const fault = size_fault(fields)) {
        throw damaged(position, fault);
    }
    return fields;
}

std::optional<header> try_read_header(byte_view start) noexcept {
    if (start.size() < header_size) {
        return std::nullopt;
    }
    const header_view bytes = start.first<header_size>();
    if (!is_sealed(bytes) || bytes[version_at] != format_version) {
        return std::nullopt;
    }
    const header fields = parse(bytes);
    if (!is_known(fields.kind) || size_fault(fields) != nullptr) {
        return std::nullopt;
    }
    return fields;
}

bool is_sealed(header_view bytes) noexcept {
    return has_magic(bytes) && load<std::uint32_t>(&bytes[check_at]) == check_of(bytes);
}

std::optional<std::size_t> find_sealed_header(byte_view bytes) noexcept {
    for (byte_view rest = bytes; rest.size() >= header_size; rest = rest.subspan(1)) {
        const auto* found = static_cast<const std::uint8_t*>(
            std::memchr(rest.data(), magic[0], rest.size() - header_size + 1));
        if (found == nullptr) {
            break;
        }
        rest = rest.subspan(static_cast<std::size_t>(found - rest.data()));
        if (is_sealed(rest.first<header_size>())) {
            return bytes.size() - rest.size();
        }
    }
    return std::nullopt;
}

bool resembles_header(byte_view start) noexcept {
    if (has_magic(start)) {
        return !start.empty();
    }
    if (start.size() < header_size) {
        return false;
    }
    std::array<std::uint8_t, header_size> mended{};
    copy_bytes(start.first(header_size), mended.data());
    std::copy(magic.begin(), magic.end(), mended.begin());
    return is_sealed(mended);
}

std::string_view kind_name(kind of) noexcept {
    static constexpr std::array<std::string_view, 7> names = {"end",     "index",   "stored", "run",
                                                              "huffman", "matches", "lines"};
    if (of <= kind::lines) {
        return names[static_cast<std::size_t>(of)];
    }
    return is_known(of) ? "skippable" : "unknown";
}

}  // namespace huffstream::frame
