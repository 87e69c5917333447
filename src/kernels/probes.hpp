// The hot loop of searching, once for each instruction set. probes_portable.cpp defines what it
// does. Like kernel.hpp, this header holds no code.
//
// It is the method of Hyperscan's Teddy: words are dealt into eight buckets, and a few bytes at
// fixed distances from a place each say which buckets may have a word there.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/kernel.hpp"

namespace huffstream::kernels {

inline constexpr std::size_t probe_count = 4;

/// In each entry, bit k says that bucket k allows the byte.
struct probe {
    std::size_t distance;
    std::uint8_t by_low_nibble[16];
    std::uint8_t by_high_nibble[16];
    std::uint8_t by_byte[256];  ///< What both of its nibbles allow.
};

/// Returns the first place below `count` at which all the probes allow one bucket, or else `count`.
/// The bytes at their distances from each such place must be readable.
using probe_loop = std::size_t (*)(const std::uint8_t* text, std::size_t count,
                                   const probe* probes);

/// The loop for the same instruction set as `general`.
probe_loop probe_loop_for(const kernel& general) noexcept;

std::size_t probe_portable(const std::uint8_t* text, std::size_t count, const probe* probes);
#if defined(__x86_64__)
extern const probe_loop probe_ssse3;
extern const probe_loop probe_avx2;
#elif defined(__aarch64__)
std::size_t probe_neon(const std::uint8_t* text, std::size_t count, const probe* probes);
#endif

}  // namespace huffstream::kernels
