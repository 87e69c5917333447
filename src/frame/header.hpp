#pragma once

// This folder turns one block into one checked frame, and back: `encoder` picks the kind of frame,
// and `decoder` lets a block out only once it is verified. Neither knows of the frames around it.
// This header has the 40 bytes that start every frame. See format-spec/README.md.

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include <huffstream/error.hpp>

#include "base/bytes.hpp"

namespace huffstream::frame {

inline constexpr std::size_t header_size = 40;
inline constexpr std::array<std::uint8_t, 4> magic = {0xF5, 'H', 'F', 'S'};
inline constexpr std::uint8_t format_version = 1;
/// The limit on a block, and on a payload.
inline constexpr std::size_t max_size = std::size_t{1} << 24;

inline constexpr std::size_t max_index_entries = 4096;
inline constexpr std::size_t index_prefix_size = 24;
inline constexpr std::size_t index_entry_size = 16;
inline constexpr std::size_t end_payload_size = 24;
inline constexpr std::size_t end_frame_size = header_size + end_payload_size;
/// The checksum that ends a model's payload.
inline constexpr std::size_t model_check_size = 4;

/// Kinds from 7 to 127 need a newer reader; those from `first_skippable` up are passed over.
enum class kind : std::uint8_t {
    end = 0,
    index = 1,
    stored = 2,
    run = 3,
    huffman = 4,
    matches = 5,
    lines = 6,
    first_skippable = 128,
    /// A time record: the letter T with the high bit set.
    times = 212,
};

struct header {
    frame::kind kind = kind::end;
    /// The low bits of the stream's hash before this frame.
    std::uint16_t link = 0;
    std::uint32_t plain_size = 0;
    std::uint32_t payload_size = 0;
    /// The plain bytes of the stream before this frame.
    std::uint64_t offset = 0;
    /// Of the block in a data frame, and of the payload in any other.
    std::uint64_t checksum = 0;
    std::uint32_t newlines = 0;

    /// Whether it holds a block.
    [[nodiscard]] bool is_data() const noexcept {
        return kind >= kind::stored && kind <= kind::lines;
    }
    /// Whether the index lists it: data and skippable frames.
    [[nodiscard]] bool is_listed() const noexcept { return kind >= kind::stored; }
    [[nodiscard]] std::size_t frame_size() const noexcept { return header_size + payload_size; }

    bool operator==(const header&) const = default;
};

using header_view = std::span<const std::uint8_t, header_size>;

void write_header(const header& fields, std::span<std::uint8_t, header_size> out) noexcept;

/// Parses and checks the header at byte `position` of an archive. Throws `errc::corrupt`,
/// `errc::too_new`, or at position 0 `errc::not_an_archive`.
header read_header(header_view bytes, std::uint64_t position);

/// The header that `start` begins with, if it is whole and valid.
std::optional<header> try_read_header(byte_view start) noexcept;

/// The payload of the frame that `bytes` start with.
inline byte_view payload_of(const header& fields, byte_view bytes) noexcept {
    return bytes.subspan(header_size, fields.payload_size);
}

/// Whether the magic and the header's checksum are right, though it may be too new to read.
bool is_sealed(header_view bytes) noexcept;

/// Where the first header starts that `is_sealed`.
std::optional<std::size_t> find_sealed_header(byte_view bytes) noexcept;

/// Whether `start` begins a header, be it cut short or damaged in its magic alone.
bool resembles_header(byte_view start) noexcept;

/// "huffman", "index", "skippable" and so on.
std::string_view kind_name(kind of) noexcept;

/// The error "frame at byte `position` is damaged: `reason`".
error damaged(std::uint64_t position, std::string_view reason);

/// The error for an archive that stops at byte `size`, `where` being such as "inside a frame".
error truncated(std::uint64_t size, std::string_view where);

/// The error for a file that stops at byte `size`, short of the size that it had.
inline error shrunk(std::uint64_t size) {
    return truncated(size, "because it shrank while it was read");
}

/// The error for input that is no archive. It names the format that `start` belongs to, if known.
error foreign(byte_view start);

}  // namespace huffstream::frame
