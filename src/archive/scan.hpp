#pragma once

// Looking through bytes whose structure is in doubt.

#include <cstddef>
#include <cstdint>
#include <optional>

#include "archive/input.hpp"
#include "base/bytes.hpp"
#include "frame/header.hpp"

namespace huffstream::archives {

inline constexpr std::size_t end_frame_size = frame::header_size + frame::end_payload_size;

/// The header that `bytes` start with, if it is whole and valid.
std::optional<frame::header> header_of(byte_view bytes) noexcept;

/// Where the first header with the right magic and checksum starts.
std::optional<std::size_t> find_sealed_header(byte_view bytes) noexcept;

byte_view without_trailing_zeros(byte_view bytes) noexcept;

/// Where the zeros start that fill a file up to `size`; `size` itself if there are none.
std::uint64_t start_of_trailing_zeros(const input& file, std::uint64_t size);

}  // namespace huffstream::archives
