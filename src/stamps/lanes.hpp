#pragma once

// Sixteen bytes at a time, in the compilers' portable vectors. Every x86-64 and arm64 has them.

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace huffstream::stamps {

using lanes [[gnu::vector_size(16)]] = std::uint8_t;
inline constexpr std::size_t lane_count = sizeof(lanes);

inline lanes load_lanes(const void* from) noexcept {
    lanes bytes;
    std::memcpy(&bytes, from, sizeof bytes);
    return bytes;
}

/// The result of a comparison, as two numbers with a byte of ones for each lane where it holds.
template <class Truths>
std::array<std::uint64_t, 2> halves_of(Truths truths) noexcept {
    return std::bit_cast<std::array<std::uint64_t, 2>>(truths);
}

}  // namespace huffstream::stamps
