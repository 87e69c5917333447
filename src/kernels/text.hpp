// The line model's hot loops, as one table for each instruction set. text_portable.cpp defines
// what each does. Like kernel.hpp, this header holds no code.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/kernel.hpp"

namespace huffstream::kernels {

/// A mask has one bit for each of this many bytes, the first byte's lowest.
inline constexpr std::size_t mask_bytes = 64;
inline constexpr std::size_t class_count = 7;
/// Positions in a chunk, its end included, fit in 16 bits.
inline constexpr std::size_t max_chunk_size = 0x10000 - mask_bytes;
/// Each class's masks start this many after the previous class's. The spare ones hold the zeros
/// on either side, and keep the stride off a power of two, at which classes would share cache sets.
inline constexpr std::size_t mask_stride = max_chunk_size / mask_bytes + 9;
/// A longer run of marked bytes is cut into several values.
inline constexpr std::size_t max_run_size = 255;

/// Which classes each byte belongs to, in the two forms that kernels look up. Bytes from 128 up,
/// and the byte 0, belong to none.
struct byte_classes {
    std::uint8_t by_byte[128];                    ///< Bit k: the byte is in class k.
    std::uint8_t by_low_nibble[class_count][16];  ///< Bit k: so is the byte with high nibble k.
};

/// Where `extract_values` writes. Each array has room for an entry for each byte, and a margin.
struct extracted_chunk {
    std::uint8_t* text;        ///< The chunk, with the byte '0' in place of each value.
    std::uint16_t* line_ends;  ///< The position in `text` after each newline.
    std::uint32_t* values;     ///< Each value's `position << 8 | size`.
    std::size_t text_size;
    std::size_t line_count;
    std::size_t value_count;
};

struct text_kernel {
    /// Writes each class's masks for a chunk. Bits past `size` in the last mask are zero.
    void (*classify)(const std::uint8_t* chunk, std::size_t size, const byte_classes& classes,
                     std::uint64_t* masks);

    /// Takes the runs of `marked` bytes out of a chunk as values, whose positions count from
    /// `origin`. No newline is marked, and one mask of zeros follows the last.
    void (*extract_values)(const std::uint8_t* chunk, std::size_t size, const std::uint64_t* marked,
                           const std::uint64_t* newlines, std::uint32_t origin,
                           extracted_chunk& out);
};

/// The table for the same instruction set as `general`.
const text_kernel& text_kernel_for(const kernel& general) noexcept;

/// The portable `extract_values`. Without a byte compress instruction there is no faster way.
void extract_by_runs(const std::uint8_t* chunk, std::size_t size, const std::uint64_t* marked,
                     const std::uint64_t* newlines, std::uint32_t origin, extracted_chunk& out);

#if defined(__x86_64__)
extern const text_kernel text_ssse3;
extern const text_kernel text_avx2;
extern const text_kernel text_avx512;
#elif defined(__aarch64__)
extern const text_kernel text_neon;
#endif

}  // namespace huffstream::kernels
