#include <arm_neon.h>

#include "kernels/probes.hpp"

namespace huffstream::kernels {

std::size_t probe_neon(const std::uint8_t* text, std::size_t count, const probe* probes) {
    constexpr std::size_t width = 16;
    uint8x16_t low[probe_count];
    uint8x16_t high[probe_count];
    for (std::size_t k = 0; k < probe_count; ++k) {
        low[k] = vld1q_u8(probes[k].by_low_nibble);
        high[k] = vld1q_u8(probes[k].by_high_nibble);
    }
    std::size_t place = 0;
    for (; place + width <= count; place += width) {
        uint8x16_t buckets = vdupq_n_u8(0xFF);
        for (std::size_t k = 0; k < probe_count; ++k) {
            const uint8x16_t bytes = vld1q_u8(text + place + probes[k].distance);
            buckets = vandq_u8(buckets, vqtbl1q_u8(low[k], vandq_u8(bytes, vdupq_n_u8(0x0F))));
            buckets = vandq_u8(buckets, vqtbl1q_u8(high[k], vshrq_n_u8(bytes, 4)));
        }
        // A narrowing shift leaves four bits of each byte.
        const uint8x8_t narrow = vshrn_n_u16(vreinterpretq_u16_u8(vtstq_u8(buckets, buckets)), 4);
        if (const std::uint64_t hits = vget_lane_u64(vreinterpret_u64_u8(narrow), 0); hits != 0) {
            return place + static_cast<std::size_t>(__builtin_ctzll(hits)) / 4;
        }
    }
    return place + probe_portable(text + place, count - place, probes);
}

}  // namespace huffstream::kernels
