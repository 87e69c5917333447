#include "kernels/probes.hpp"
#include "kernels/x86_intrinsics.hpp"

namespace huffstream::kernels {
namespace {

constexpr std::size_t width = 32;

class vector_probe {
public:
    vector_probe(const std::uint8_t* text, const probe& tables)
        : text_(text + tables.distance),
          low_(both_halves(tables.by_low_nibble)),
          high_(both_halves(tables.by_high_nibble)) {}

    [[nodiscard]] __m256i buckets_at(std::size_t place) const {
        const __m256i bytes = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(text_ + place));
        const __m256i nibble = _mm256_set1_epi8(0x0F);
        return _mm256_and_si256(
            _mm256_shuffle_epi8(low_, _mm256_and_si256(bytes, nibble)),
            _mm256_shuffle_epi8(high_, _mm256_and_si256(_mm256_srli_epi16(bytes, 4), nibble)));
    }

private:
    static __m256i both_halves(const std::uint8_t* table) {
        return _mm256_broadcastsi128_si256(
            _mm_loadu_si128(reinterpret_cast<const __m128i*>(table)));
    }

    const std::uint8_t* text_;
    __m256i low_;
    __m256i high_;
};

}  // namespace

std::size_t probe_avx2(const std::uint8_t* text, std::size_t count, const probe* probes) {
    static_assert(probe_count == 4);
    if (count < width) {
        return probe_portable(text, count, probes);
    }
    const vector_probe first(text, probes[0]);
    const vector_probe second(text, probes[1]);
    const vector_probe third(text, probes[2]);
    const vector_probe fourth(text, probes[3]);
    const auto hits_at = [&](std::size_t place) {
        const __m256i buckets =
            _mm256_and_si256(_mm256_and_si256(first.buckets_at(place), second.buckets_at(place)),
                             _mm256_and_si256(third.buckets_at(place), fourth.buckets_at(place)));
        return ~static_cast<unsigned>(
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(buckets, _mm256_setzero_si256())));
    };
    const std::size_t last = count - width;
    for (std::size_t place = 0; place < last; place += width) {
        if (const unsigned hits = hits_at(place); hits != 0) {
            return place + _tzcnt_u32(hits);
        }
    }
    // The last vector overlaps places that had no hit. With none of its own, this adds `width`.
    return last + _tzcnt_u32(hits_at(last));
}

}  // namespace huffstream::kernels
