#pragma once

// The widest vector of the file that includes this: 32 bytes with AVX2, and otherwise 16. Shuffles
// work on each 16 bytes alone, so most loops are written once for both. All of it is private to
// that file.

#include <cstddef>
#include <cstdint>

#include "kernels/x86_intrinsics.hpp"

/// The intrinsic of this name for `vector`.
#if defined(__AVX2__)
#define HUFFSTREAM_VECTOR(name) _mm256_##name
#else
#define HUFFSTREAM_VECTOR(name) _mm_##name
#endif

namespace huffstream::kernels {
namespace {

using half = __m128i;
#if defined(__AVX2__)
using vector = __m256i;
#else
using vector = half;
#endif

inline constexpr std::size_t step = sizeof(vector);

inline vector load_vector(const std::uint8_t* from) {
    vector bytes;
    __builtin_memcpy(&bytes, from, sizeof bytes);
    return bytes;
}

/// Sixteen bytes from `low`, and if there is room as many from `high`.
inline vector halves(const std::uint8_t* low, [[maybe_unused]] const std::uint8_t* high) {
#if defined(__AVX2__)
    return _mm256_loadu2_m128i(reinterpret_cast<const half*>(high),
                               reinterpret_cast<const half*>(low));
#else
    return load_vector(low);
#endif
}

inline void store_halves(std::uint8_t* low, [[maybe_unused]] std::uint8_t* high, vector bytes) {
    __builtin_memcpy(low, &bytes, sizeof(half));
#if defined(__AVX2__)
    _mm_storeu_si128(reinterpret_cast<half*>(high), _mm256_extracti128_si256(bytes, 1));
#endif
}

inline vector in_each_half(const std::uint8_t* sixteen_bytes) {
#if defined(__AVX2__)
    return _mm256_broadcastsi128_si256(
        _mm_loadu_si128(reinterpret_cast<const half*>(sixteen_bytes)));
#else
    return load_vector(sixteen_bytes);
#endif
}

inline vector broadcast(std::uint8_t value) {
    return HUFFSTREAM_VECTOR(set1_epi8)(static_cast<char>(value));
}

/// A negative index gives 0.
inline vector shuffle(vector table, vector indices) {
    return HUFFSTREAM_VECTOR(shuffle_epi8)(table, indices);
}

inline vector high_nibbles(vector bytes) {
    return HUFFSTREAM_VECTOR(srli_epi16)(bytes, 4) & broadcast(0x0F);
}

/// A bit for each byte in which the two are the same.
inline std::uint32_t equal_bytes(vector one, vector other) {
    return static_cast<std::uint32_t>(
        HUFFSTREAM_VECTOR(movemask_epi8)(HUFFSTREAM_VECTOR(cmpeq_epi8)(one, other)));
}

}  // namespace
}  // namespace huffstream::kernels
