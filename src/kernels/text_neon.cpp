#include <arm_neon.h>

#include "kernels/text.hpp"

namespace huffstream::kernels {
namespace {

/// Gathers bit `k` of 64 bytes into one mask. Lane i of the four vectors holds bytes 4i to 4i + 3,
/// here a to d. Shifting and inserting makes `low` ba......, `high` dc......, and `nibble` dcba....
std::uint64_t gather_bits(const uint8x16x4_t& interleaved, std::size_t k) {
    const uint8x16_t bit = vdupq_n_u8(static_cast<std::uint8_t>(1U << k));
    const uint8x16_t low =
        vsriq_n_u8(vtstq_u8(interleaved.val[1], bit), vtstq_u8(interleaved.val[0], bit), 1);
    const uint8x16_t high =
        vsriq_n_u8(vtstq_u8(interleaved.val[3], bit), vtstq_u8(interleaved.val[2], bit), 1);
    const uint8x16_t nibble = vsriq_n_u8(high, low, 2);
    // With the nibble in both halves of its byte, a narrowing shift joins each pair.
    const uint8x8_t mask = vshrn_n_u16(vreinterpretq_u16_u8(vsriq_n_u8(nibble, nibble, 4)), 4);
    return vget_lane_u64(vreinterpret_u64_u8(mask), 0);
}

void classify(const std::uint8_t* chunk, std::size_t size, const byte_classes& classes,
              std::uint64_t* masks) {
    const uint8x16x4_t low_table = vld1q_u8_x4(classes.by_byte);
    const uint8x16x4_t high_table = vld1q_u8_x4(classes.by_byte + 64);
    std::uint8_t padded[mask_bytes] = {};
    for (std::size_t at = 0; at < size; at += mask_bytes, ++masks) {
        const std::uint8_t* bytes = chunk + at;
        if (size - at < mask_bytes) {
            __builtin_memcpy(padded, bytes, size - at);
            bytes = padded;
        }
        uint8x16x4_t interleaved = vld4q_u8(bytes);
        for (uint8x16_t& part : interleaved.val) {
            part =
                vqtbx4q_u8(vqtbl4q_u8(low_table, part), high_table, vsubq_u8(part, vdupq_n_u8(64)));
        }
        for (std::size_t k = 0; k < class_count; ++k) {
            masks[k * mask_stride] = gather_bits(interleaved, k);
        }
    }
}

}  // namespace

const text_kernel text_neon{classify, extract_by_runs};

}  // namespace huffstream::kernels
