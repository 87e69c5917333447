#pragma once

// The payload of a time record. See format-spec/times.md.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "base/bytes.hpp"
#include "stamps/stamp.hpp"

namespace huffstream::stamps {

inline constexpr std::size_t max_record_entries = 1024;
inline constexpr std::size_t max_entry_spans = 8;
/// More than the fullest record takes.
inline constexpr std::size_t max_record_size = 256 * max_record_entries;
/// A block has an entry only if a stamp comes before this many of its whole lines have none.
inline constexpr std::size_t max_leading_lines = 1000;

/// Some stamps on one scale, to the second.
struct time_span {
    time_scale scale;
    std::int64_t earliest = 0;
    std::int64_t latest = 0;

    bool operator==(const time_span&) const = default;
};

/// What an index frame knows of a block, apart from how it is coded.
struct block_name {
    std::uint32_t checksum = 0;
    std::uint32_t plain_size = 0;
    std::uint32_t newlines = 0;

    // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the 0 that the compiler compares with
    auto operator<=>(const block_name&) const = default;
};

/// The stamps of the lines that end in one block.
struct record_entry {
    block_name name;
    /// The first of those lines may have begun in the block before. So `head` holds only after the
    /// block with this checksum, or if `starts_line` after any that ends with a newline.
    std::optional<std::uint32_t> previous{};
    bool starts_line = false;
    bool ends_line = false;
    /// Nothing if that line has no stamp.
    std::optional<time_span> head{};
    /// Of the other lines. Never empty.
    std::vector<time_span> body{};
    /// Of the bytes after the last newline, if they are taken for a whole line. It may be left out.
    std::optional<time_span> tail{};

    bool operator==(const record_entry&) const = default;
};

std::vector<std::uint8_t> record_payload(const std::vector<record_entry>& entries);

/// No entries if other rules made them. Throws `malformed`.
std::vector<record_entry> parse_record(byte_view payload);

}  // namespace huffstream::stamps
