#include "kernels/text.hpp"
#include "kernels/x86_intrinsics.hpp"

namespace huffstream::kernels {
namespace {

/// The low nibble picks a byte of a class's table, and the high nibble a bit of that byte.
/// So '7', which is 0x37, is in the class if bit 3 of byte 7 is set.
class nibbles {
public:
    explicit nibbles(const std::uint8_t* from)
        : bytes_(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(from))),
          bit_(_mm256_shuffle_epi8(
              _mm256_set1_epi64x(static_cast<long long>(0x8040201008040201)),
              _mm256_and_si256(_mm256_srli_epi16(bytes_, 4), _mm256_set1_epi8(0x0F)))) {}

    /// The shuffle gives 0 for bytes from 128 up, so they are in no class.
    [[nodiscard]] std::uint64_t members(__m256i table) const {
        const __m256i found = _mm256_and_si256(_mm256_shuffle_epi8(table, bytes_), bit_);
        return static_cast<std::uint32_t>(_mm256_movemask_epi8(_mm256_cmpeq_epi8(found, bit_)));
    }

private:
    __m256i bytes_;
    __m256i bit_;
};

void classify(const std::uint8_t* chunk, std::size_t size, const byte_classes& classes,
              std::uint64_t* masks) {
    __m256i tables[class_count];
    for (std::size_t k = 0; k < class_count; ++k) {
        tables[k] = _mm256_broadcastsi128_si256(
            _mm_loadu_si128(reinterpret_cast<const __m128i*>(classes.by_low_nibble[k])));
    }
    std::uint8_t padded[mask_bytes] = {};
    for (std::size_t at = 0; at < size; at += mask_bytes, ++masks) {
        const std::uint8_t* bytes = chunk + at;
        if (size - at < mask_bytes) {
            __builtin_memcpy(padded, bytes, size - at);
            bytes = padded;
        }
        const nibbles low(bytes);
        const nibbles high(bytes + 32);
        for (std::size_t k = 0; k < class_count; ++k) {
            masks[k * mask_stride] = low.members(tables[k]) | high.members(tables[k]) << 32;
        }
    }
}

}  // namespace

const text_kernel text_avx2{classify, extract_by_runs};

}  // namespace huffstream::kernels
