#pragma once

// Counting is bit-sliced. 512 bytes become eight planes of one bit each, and those a mask for each
// low nibble (a column) and each high nibble (a row). A byte value's count is the popcount of its
// row and its column. For the count of 'a', which is 0x61:
//
//   bytes      a  b  q  a
//   row 6      1  1  .  1
//   column 1   1  .  1  1
//   both       1  .  .  1

#include "kernels/avx512_vector.hpp"

namespace huffstream::kernels {
namespace {

inline constexpr size_t slice_size = 8 * step;
inline constexpr size_t slices = 8;
inline constexpr size_t chunk_size = slices * slice_size;

/// Turns 512 bytes into eight bit planes. Their order is shuffled, but is the same in each plane.
inline void transpose(const u8* bytes, vector (&planes)[8]) {
    const vector diagonal = _mm512_set1_epi64(static_cast<long long>(0x8040201008040201U));
    vector in[8];
    vector pairs[8];
    vector quads[8];
    for (size_t i = 0; i < 8; ++i) {
        // Byte b of each word now holds bit b of that word's eight bytes.
        in[i] = _mm512_gf2p8affine_epi64_epi8(diagonal, load<vector>(bytes + i * step), 0);
    }
    for (size_t i = 0; i < 8; i += 2) {
        pairs[i] = _mm512_unpacklo_epi8(in[i], in[i + 1]);
        pairs[i + 1] = _mm512_unpackhi_epi8(in[i], in[i + 1]);
    }
    for (size_t i = 0; i < 4; ++i) {
        quads[i] = _mm512_unpacklo_epi16(pairs[2 * i], pairs[2 * i + 1]);
        quads[i + 4] = _mm512_unpackhi_epi16(pairs[2 * i], pairs[2 * i + 1]);
    }
    for (size_t i = 0; i < 8; i += 4) {
        const vector low_0 = _mm512_unpacklo_epi32(quads[i], quads[i + 1]);
        const vector low_1 = _mm512_unpacklo_epi32(quads[i + 2], quads[i + 3]);
        const vector high_0 = _mm512_unpackhi_epi32(quads[i], quads[i + 1]);
        const vector high_1 = _mm512_unpackhi_epi32(quads[i + 2], quads[i + 3]);
        planes[i] = _mm512_unpacklo_epi64(low_0, low_1);
        planes[i + 1] = _mm512_unpackhi_epi64(low_0, low_1);
        planes[i + 2] = _mm512_unpacklo_epi64(high_0, high_1);
        planes[i + 3] = _mm512_unpackhi_epi64(high_0, high_1);
    }
}

/// Writes the masks of the four nibbles that have `top` for their two high bits.
inline void write_masks(vector top, vector bit_1, vector bit_0, vector (*masks)[slices],
                        size_t slice) {
    masks[0][slice] = _mm512_ternarylogic_epi64(top, bit_1, bit_0, 0x10);
    masks[1][slice] = _mm512_ternarylogic_epi64(top, bit_1, bit_0, 0x20);
    masks[2][slice] = _mm512_ternarylogic_epi64(top, bit_1, bit_0, 0x40);
    masks[3][slice] = _mm512_ternarylogic_epi64(top, bit_1, bit_0, 0x80);
}

class sliced_counter {
public:
    void add_chunk(const u8* bytes) {
        vector high_planes[slices][4];
        vector any_top_bit = _mm512_setzero_si512();
        for (size_t slice = 0; slice < slices; ++slice) {
            vector p[8];
            transpose(bytes + slice * slice_size, p);
            write_masks(~(p[3] | p[2]), p[1], p[0], columns_, slice);
            write_masks(~p[3] & p[2], p[1], p[0], columns_ + 4, slice);
            write_masks(p[3] & ~p[2], p[1], p[0], columns_ + 8, slice);
            write_masks(p[3] & p[2], p[1], p[0], columns_ + 12, slice);
            for (size_t i = 0; i < 4; ++i) {
                high_planes[slice][i] = p[4 + i];
            }
            any_top_bit |= p[7];
        }
        const size_t quarters = _mm512_test_epi64_mask(any_top_bit, any_top_bit) != 0 ? 4 : 2;
        for (size_t quarter = 0; quarter < quarters; ++quarter) {
            const vector flip_7 = _mm512_set1_epi64(quarter >= 2 ? 0 : -1);
            const vector flip_6 = _mm512_set1_epi64(quarter % 2 != 0 ? 0 : -1);
            for (size_t slice = 0; slice < slices; ++slice) {
                const auto& p = high_planes[slice];
                write_masks((p[3] ^ flip_7) & (p[2] ^ flip_6), p[1], p[0], rows_ + 4 * quarter,
                            slice);
            }
        }

        // Text uses a third of the byte values. Only those seen so far are counted, and the others
        // are looked for if the sum falls short.
        vector found = _mm512_setzero_si512();
        for (size_t row = 0; row < 4 * quarters; ++row) {
            found += add_seen(row);
        }
        if (sum_of_words(found) != chunk_size) {
            for (size_t row = 0; row < 4 * quarters; ++row) {
                add_unseen(row);
            }
        }
    }

    void write(u32* counts) const {
        for (size_t row = 0; row < 16; ++row) {
            for (unsigned rest = seen_[row]; rest != 0; rest = _blsr_u32(rest)) {
                const size_t value = 16 * row + _tzcnt_u32(rest);
                counts[value] += static_cast<u32>(sum_of_words(totals_[value]));
            }
        }
    }

private:
    static vector count_common(const vector (&row)[slices], const vector (&column)[slices]) {
        vector sum = _mm512_popcnt_epi64(row[0] & column[0]);
        for (size_t slice = 1; slice < slices; ++slice) {
            sum += _mm512_popcnt_epi64(row[slice] & column[slice]);
        }
        return sum;
    }

    vector add_seen(size_t row) {
        vector masks[slices];
        for (size_t slice = 0; slice < slices; ++slice) {
            masks[slice] = rows_[row][slice];
        }
        vector found = _mm512_setzero_si512();
        for (unsigned rest = seen_[row]; rest != 0; rest = _blsr_u32(rest)) {
            const size_t column = _tzcnt_u32(rest);
            const vector sum = count_common(masks, columns_[column]);
            totals_[16 * row + column] += sum;
            found += sum;
        }
        return found;
    }

    void add_unseen(size_t row) {
        vector masks[slices];
        vector any = _mm512_setzero_si512();
        for (size_t slice = 0; slice < slices; ++slice) {
            masks[slice] = rows_[row][slice];
            any |= masks[slice];
        }
        if (_mm512_test_epi64_mask(any, any) == 0) {
            return;
        }
        unsigned seen = seen_[row];
        for (unsigned rest = ~seen & 0xFFFF; rest != 0; rest = _blsr_u32(rest)) {
            const unsigned column = _tzcnt_u32(rest);
            const vector sum = count_common(masks, columns_[column]);
            totals_[16 * row + column] = sum;
            seen |= (_mm512_test_epi64_mask(sum, sum) != 0 ? 1U : 0U) << column;
        }
        seen_[row] = seen;
    }

    vector columns_[16][slices];
    vector rows_[16][slices];
    /// Set only for the values in `seen_`, which has a bit for each column of a row.
    vector totals_[256];
    unsigned seen_[16] = {};
};

inline void count(const u8* bytes, size_t size, u32* counts) {
    // Fewer bytes are quicker to count one by one than to pad to a whole chunk.
    constexpr size_t min_padded_size = 640;
    std::memset(counts, 0, 256 * sizeof *counts);
    sliced_counter counter;
    for (; size >= chunk_size; size -= chunk_size, bytes += chunk_size) {
        counter.add_chunk(bytes);
    }
    if (size < min_padded_size) {
        add_counts(bytes, size, counts);
    } else {
        u8 padded[chunk_size];
        std::memcpy(padded, bytes, size);
        std::memset(padded + size, bytes[0], chunk_size - size);
        counter.add_chunk(padded);
        counts[bytes[0]] -= static_cast<u32>(chunk_size - size);
    }
    counter.write(counts);
}

}  // namespace
}  // namespace huffstream::kernels
