#include "kernels/text.hpp"
#include "kernels/x86_intrinsics.hpp"

namespace huffstream::kernels {
namespace {

constexpr std::uint64_t all_bytes = ~std::uint64_t{0};

std::uint64_t first_bytes(std::size_t count) {
    return count >= mask_bytes ? all_bytes : _bzhi_u64(all_bytes, static_cast<unsigned>(count));
}

std::size_t ones(std::uint64_t mask) {
    return static_cast<std::size_t>(_mm_popcnt_u64(mask));
}

void classify(const std::uint8_t* chunk, std::size_t size, const byte_classes& classes,
              std::uint64_t* masks) {
    const __m512i low_table = _mm512_loadu_si512(classes.by_byte);
    const __m512i high_table = _mm512_loadu_si512(classes.by_byte + 64);
    for (std::size_t at = 0; at < size; at += mask_bytes, ++masks) {
        const __m512i bytes = _mm512_maskz_loadu_epi8(first_bytes(size - at), chunk + at);
        const __m512i found = _mm512_maskz_permutex2var_epi8(~_mm512_movepi8_mask(bytes), low_table,
                                                             bytes, high_table);
        for (std::size_t k = 0; k < class_count; ++k) {
            masks[k * mask_stride] =
                _mm512_test_epi8_mask(found, _mm512_set1_epi8(static_cast<char>(1 << k)));
        }
    }
}

/// Appends `base` plus the place of each one bit of `mask`.
std::uint16_t* append_places(std::uint64_t mask, std::size_t base, std::uint16_t* to) {
    const __m512i places = _mm512_set_epi64(
        0x3F3E3D3C3B3A3938, 0x3736353433323130, 0x2F2E2D2C2B2A2928, 0x2726252423222120,
        0x1F1E1D1C1B1A1918, 0x1716151413121110, 0x0F0E0D0C0B0A0908, 0x0706050403020100);
    const __m512i packed = _mm512_maskz_compress_epi8(mask, places);
    const __m512i bases = _mm512_set1_epi16(static_cast<short>(base));
    const auto widened = [bases](__m256i half) {
        return _mm512_add_epi16(_mm512_cvtepu8_epi16(half), bases);
    };
    _mm512_storeu_si512(to, widened(_mm512_castsi512_si256(packed)));
    if (ones(mask) > 32) {
        _mm512_storeu_si512(to + 32, widened(_mm512_extracti64x4_epi64(packed, 1)));
    }
    return to + ones(mask);
}

/// Turns each value's start and end, 16 bits each, into its position and size.
void join_edges(std::uint32_t* values, std::size_t count, std::uint32_t origin) {
    for (std::size_t i = 0; i < count; ++i) {
        std::uint32_t edges = 0;
        __builtin_memcpy(&edges, values + i, sizeof edges);
        const std::uint32_t start = edges & 0xFFFF;
        values[i] = (origin + start) << 8 | ((edges >> 16) - start);
    }
}

/// Keeps the first byte of each value, as '0', and compresses the others away.
///
///   chunk          id=421 at 7.
///   inside         ...111....1.
///   after_marked   ....111....1
///   kept           1111..111111
///   edges          ...1..1...11
void extract_values(const std::uint8_t* chunk, std::size_t size, const std::uint64_t* marked,
                    const std::uint64_t* newlines, std::uint32_t origin, extracted_chunk& out) {
    std::uint8_t* const text = out.text;
    std::uint16_t* line_end = out.line_ends;
    auto* const edges = reinterpret_cast<std::uint16_t*>(out.values);
    std::uint16_t* edge = edges;
    std::size_t text_size = 0;
    std::uint64_t previous = 0;
    for (std::size_t at = 0, word = 0; at < size; at += mask_bytes, ++word) {
        const std::uint64_t inside = marked[word];
        // A run that must be cut fills three masks in a row.
        if ((previous & inside & marked[word + 1]) == all_bytes) {
            extract_by_runs(chunk, size, marked, newlines, origin, out);
            return;
        }
        const std::uint64_t real = first_bytes(size - at);
        const std::uint64_t after_marked = inside << 1 | previous >> 63;
        const std::uint64_t kept = ~(inside & after_marked) & real;
        const __m512i bytes =
            _mm512_mask_loadu_epi8(_mm512_set1_epi8('0'), real & ~inside, chunk + at);
        _mm512_storeu_si512(text + text_size, _mm512_maskz_compress_epi8(kept, bytes));
        edge = append_places(inside ^ after_marked, at, edge);
        line_end = append_places(_pext_u64(newlines[word], kept), text_size + 1, line_end);
        text_size += ones(kept);
        previous = inside;
    }
    if (previous >> 63 != 0) {
        edge = append_places(1, size, edge);
    }
    out.text_size = text_size;
    out.line_count = static_cast<std::size_t>(line_end - out.line_ends);
    out.value_count = static_cast<std::size_t>(edge - edges) / 2;
    join_edges(out.values, out.value_count, origin);
}

}  // namespace

const text_kernel text_avx512{classify, extract_values};

}  // namespace huffstream::kernels
