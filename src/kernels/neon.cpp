// For arm64, where every processor has NEON. A step is 16 symbols.

#include <arm_neon.h>

#include "kernels/narrow_loops.hpp"

namespace huffstream::kernels {
namespace {

using common::shuffles, common::store;
using common::u8, common::u32, common::u64;
using std::size_t;

using vector = uint8x16_t;
using u32x4 = u32 __attribute__((vector_size(16)));

constexpr size_t step = 16;
constexpr u8 table_size = 64;

/// The bit that each lane has in its half's byte.
vector lane_bits() {
    return vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201U));
}

uint8x16x4_t load_table(const u8* from) {
    return {{vld1q_u8(from), vld1q_u8(from + 16), vld1q_u8(from + 32), vld1q_u8(from + 48)}};
}

/// Looks up the lanes that index part `part` of a longer table, and keeps the others' `found`.
vector look_further(vector found, const uint8x16x4_t& table, u8 part, vector indices) {
    return vqtbx4q_u8(found, table,
                      vsubq_u8(indices, vdupq_n_u8(static_cast<u8>(part * table_size))));
}

size_t count_ones(const u8* bytes, size_t size) {
    uint32x4_t sums = vdupq_n_u32(0);
    size_t done = 0;
    for (; done + step <= size; done += step) {
        sums = vpadalq_u16(sums, vpaddlq_u8(vcntq_u8(vld1q_u8(bytes + done))));
    }
    return vaddlvq_u32(sums) + common::count_ones(bytes + done, size - done);
}

void map(const u8* bytes, size_t size, const u8* table, u8 largest, u8* out) {
    const uint8x16x4_t parts[] = {load_table(table), load_table(table + table_size),
                                  load_table(table + 2 * table_size),
                                  load_table(table + 3 * table_size)};
    for (size_t done = 0; done < size; done += step) {
        const vector some = vld1q_u8(bytes + done);
        vector ranks = look_further(vqtbl4q_u8(parts[0], some), parts[1], 1, some);
        if (largest >= 2 * table_size) {
            ranks = look_further(look_further(ranks, parts[2], 2, some), parts[3], 3, some);
        }
        vst1q_u8(out + done, ranks);
    }
}

struct neon_unit {
    using u8x16 = common::u8x16;

    static u8x16 shuffle(u8x16 table, u8x16 indices) {
        return u8x16(vqtbl1q_u8(vector(table), vector(indices)));
    }
    static size_t at_least(u8x16 some, u8x16 pivots) {
        const vector weighted = vandq_u8(vcgeq_u8(vector(some), vector(pivots)), lane_bits());
        return size_t{vaddv_u8(vget_high_u8(weighted))} << 8 | vaddv_u8(vget_low_u8(weighted));
    }
    /// A popcount would take a trip through a vector register.
    static size_t ones(size_t byte) { return shuffles.merge_first[byte][8]; }
};

void pack(const u8* ranks, size_t size, u8 first, unsigned width, u8* bits) {
    const vector firsts = vdupq_n_u8(first);
    const int16x8_t byte_shift = vdupq_n_s16(static_cast<std::int16_t>(width));
    const int32x4_t pair_shift = vdupq_n_s32(static_cast<std::int32_t>(2 * width));
    const int64x2_t quad_shift = vdupq_n_s64(4 * width);
    for (size_t done = 0; done < size; done += step, bits += 2 * width) {
        // Each stage moves the upper half of every lane down against the lower.
        const uint16x8_t bytes = vreinterpretq_u16_u8(vsubq_u8(vld1q_u8(ranks + done), firsts));
        const uint32x4_t pairs = vreinterpretq_u32_u16(vorrq_u16(
            vandq_u16(bytes, vdupq_n_u16(0xFF)), vshlq_u16(vshrq_n_u16(bytes, 8), byte_shift)));
        const uint64x2_t quads = vreinterpretq_u64_u32(vorrq_u32(
            vandq_u32(pairs, vdupq_n_u32(0xFFFF)), vshlq_u32(vshrq_n_u32(pairs, 16), pair_shift)));
        const uint64x2_t words = vorrq_u64(vandq_u64(quads, vdupq_n_u64(0xFFFFFFFF)),
                                           vshlq_u64(vshrq_n_u64(quads, 32), quad_shift));
        store<u64>(bits, vgetq_lane_u64(words, 0));
        store<u64>(bits + width, vgetq_lane_u64(words, 1));
    }
}

void unpack(const u8* bits, size_t size, unsigned width, const u8* symbols, u8* out) {
    // A field starts in one byte and may end in the next.
    constexpr u8 lanes[step] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    const vector starts = vmulq_u8(vld1q_u8(lanes), vdupq_n_u8(static_cast<u8>(width)));
    const vector low_bytes = vshrq_n_u8(starts, 3);
    const vector high_bytes = vaddq_u8(low_bytes, vdupq_n_u8(1));
    const int8x16_t low_shifts = vnegq_s8(vreinterpretq_s8_u8(vandq_u8(starts, vdupq_n_u8(7))));
    const int8x16_t high_shifts = vaddq_s8(low_shifts, vdupq_n_s8(8));
    const vector field = vdupq_n_u8(static_cast<u8>((1U << width) - 1));
    const uint8x16x4_t lower = load_table(symbols);
    const uint8x16x4_t upper = width == 7 ? load_table(symbols + table_size) : lower;
    for (size_t done = 0; done < size; done += step, bits += 2 * width) {
        const vector some = vld1q_u8(bits);
        const vector places =
            vandq_u8(vorrq_u8(vshlq_u8(vqtbl1q_u8(some, low_bytes), low_shifts),
                              vshlq_u8(vqtbl1q_u8(some, high_bytes), high_shifts)),
                     field);
        vst1q_u8(out + done, width <= 4
                                 ? vqtbl1q_u8(lower.val[0], places)
                                 : look_further(vqtbl4q_u8(lower, places), upper, 1, places));
    }
}

}  // namespace

constinit const kernel neon = {
    .id = instruction_set::neon,
    .name = "neon",
    .count = common::count,
    .count_byte = common::count_byte,
    .count_ones = count_ones,
    .checksum = common::checksum,
    .sort_counts = common::sort_counts<u32x4>,
    .map = map,
    .split = common::narrow_split<neon_unit>,
    .map_and_split = nullptr,
    .merge = common::narrow_merge<neon_unit>,
    .pack = pack,
    .unpack = unpack,
};

}  // namespace huffstream::kernels
