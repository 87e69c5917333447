#include "stamps/record.hpp"

#include "base/malformed.hpp"
#include "frame/header.hpp"
#include "model/byte_reader.hpp"

namespace huffstream::stamps {
namespace {

// An entry's first byte. Its top three bits are the number of the body's spans, less 1.
constexpr unsigned has_previous = 1;
constexpr unsigned starts_line_bit = 2;
constexpr unsigned ends_line_bit = 4;
constexpr unsigned has_head = 8;
constexpr unsigned has_tail = 16;
constexpr unsigned span_count_shift = 5;

// A span's first byte. Its low two bits are the origin.
constexpr unsigned origin_bits = 3;
constexpr unsigned has_zone_bit = 4;

/// Zones are whole quarters of an hour, from -14:45 to +14:45.
constexpr int offset_unit = 15;
constexpr int most_offset_units = 59;
/// 1900-01-01 and 3000-01-01.
constexpr std::int64_t least_seconds = -2'208'988'800;
constexpr std::int64_t seconds_limit = 32'503'680'000;

class record_writer {
public:
    void add(const record_entry& entry) {
        add_byte((entry.previous ? has_previous : 0) | (entry.starts_line ? starts_line_bit : 0) |
                 (entry.ends_line ? ends_line_bit : 0) | (entry.head ? has_head : 0) |
                 (entry.tail ? has_tail : 0) | (entry.body.size() - 1) << span_count_shift);
        add_checksum(entry.name.checksum);
        add_number(entry.name.plain_size);
        add_number(entry.name.newlines);
        if (entry.previous) {
            add_checksum(*entry.previous);
        }
        if (entry.head) {
            add_span(*entry.head);
        }
        for (const time_span& span : entry.body) {
            add_span(span);
        }
        if (entry.tail) {
            add_span(*entry.tail);
        }
    }

    std::vector<std::uint8_t> bytes{rules_version};

private:
    void add_byte(std::uint64_t value) { bytes.push_back(static_cast<std::uint8_t>(value)); }

    void add_number(std::uint64_t value) { model::write_varint(value, bytes); }

    void add_checksum(std::uint32_t value) {
        for (unsigned shift = 0; shift < 32; shift += 8) {
            add_byte(value >> shift);
        }
    }

    void add_span(const time_span& span) {
        add_byte(static_cast<unsigned>(span.scale.origin) |
                 (span.scale.has_zone ? has_zone_bit : 0));
        if (span.scale.has_zone) {
            add_byte(static_cast<std::uint8_t>(span.scale.offset / offset_unit));
        }
        const std::int64_t step = span.earliest - last_;
        add_number(static_cast<std::uint64_t>(step < 0 ? -2 * step - 1 : 2 * step));
        add_number(static_cast<std::uint64_t>(span.latest - span.earliest));
        last_ = span.latest;
    }

    std::int64_t last_ = 0;
};

class record_reader {
public:
    explicit record_reader(byte_view entries) : bytes_(entries) {}

    [[nodiscard]] bool at_end() const { return bytes_.rest().empty(); }

    record_entry next() {
        const unsigned flags = bytes_.byte();
        record_entry entry;
        entry.name.checksum = checksum();
        entry.name.plain_size = static_cast<std::uint32_t>(bytes_.varint(frame::max_size));
        entry.name.newlines = static_cast<std::uint32_t>(bytes_.varint(entry.name.plain_size));
        if (entry.name.newlines < 2) {
            throw malformed("a block with times has no whole line");
        }
        entry.starts_line = (flags & starts_line_bit) != 0;
        entry.ends_line = (flags & ends_line_bit) != 0;
        if ((flags & has_previous) != 0) {
            entry.previous = checksum();
        }
        if ((flags & has_head) != 0) {
            entry.head = span();
        }
        entry.body.resize((flags >> span_count_shift) + 1);
        for (time_span& each : entry.body) {
            each = span();
        }
        if ((flags & has_tail) != 0) {
            entry.tail = span();
        }
        return entry;
    }

private:
    std::uint32_t checksum() { return load<std::uint32_t>(bytes_.take(4).data()); }

    std::int64_t seconds() {
        constexpr unsigned most_bits = 42;
        std::int64_t value = 0;
        for (unsigned shift = 0; shift < most_bits; shift += 7) {
            const std::uint8_t next = bytes_.byte();
            value |= std::int64_t{next & 0x7F} << shift;
            if (next < 0x80) {
                return value;
            }
        }
        throw malformed("a varint is too long");
    }

    time_span span() {
        const unsigned form = bytes_.byte();
        time_span read{{static_cast<origin>(form & origin_bits), (form & has_zone_bit) != 0}};
        const int units = read.scale.has_zone ? (bytes_.byte() ^ 0x80) - 0x80 : 0;
        if (form > (origin_bits | has_zone_bit) || read.scale.origin == origin::midnight ||
            units < -most_offset_units || units > most_offset_units) {
            throw malformed("a span has no such scale");
        }
        read.scale.offset = static_cast<std::int16_t>(units * offset_unit);
        const std::int64_t step = seconds();
        read.earliest = last_ + (step % 2 != 0 ? -(step + 1) / 2 : step / 2);
        last_ = read.latest = read.earliest + seconds();
        const bool has_year = read.scale.origin != origin::new_year;
        if (read.earliest < (has_year ? least_seconds : 0) ||
            read.latest >= (has_year ? seconds_limit : seconds_per_leap_year)) {
            throw malformed("a time is out of range");
        }
        return read;
    }

    model::byte_reader bytes_;
    std::int64_t last_ = 0;
};

}  // namespace

std::vector<std::uint8_t> record_payload(const std::vector<record_entry>& entries) {
    record_writer writer;
    for (const record_entry& entry : entries) {
        writer.add(entry);
    }
    return std::move(writer.bytes);
}

std::vector<record_entry> parse_record(byte_view payload) {
    std::vector<record_entry> entries;
    if (payload.empty() || payload[0] != rules_version) {
        return entries;
    }
    for (record_reader reader(payload.subspan(1)); !reader.at_end();) {
        if (entries.size() == max_record_entries) {
            throw malformed("it has too many entries");
        }
        entries.push_back(reader.next());
    }
    return entries;
}

}  // namespace huffstream::stamps
