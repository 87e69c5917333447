#pragma once

// Counting is bit-sliced, as in avx512_count.hpp: a byte value's mask is the AND of its row, for
// its high nibble, and its column, for its low one. AVX2 has no popcount, so the masks go through
// carry-save adders, and only one carry in 16 is counted.
//
// That takes time for each value, so only the common ones below 128 are sliced. The other bytes are
// strays, and are counted one by one. The slices leave the scalar units idle, so between them a
// share of the bytes is counted one by one too.

#include "kernels/x86_loops.hpp"

namespace huffstream::kernels {
namespace {

using common::u32, common::u64;

inline constexpr size_t slice_size = 8 * step;
inline constexpr size_t slices = 16;
inline constexpr size_t chunk_size = slices * slice_size;

/// Exchanges the bits of `low` that lie `Distance` above `mask` with those of `high` in it.
template <int Distance>
inline void swap_bits(vector& low, vector& high, u8 mask) {
    const vector differing = (_mm256_srli_epi64(low, Distance) ^ high) & broadcast(mask);
    high ^= differing;
    low ^= _mm256_slli_epi64(differing, Distance);
}

/// Turns 256 bytes into eight bit planes. Their order is shuffled, but is the same in each plane.
inline void transpose(vector (&planes)[8]) {
    for (size_t i = 0; i < 4; ++i) {
        swap_bits<4>(planes[i], planes[i + 4], 0x0F);
    }
    for (size_t i = 0; i < 4; ++i) {
        swap_bits<2>(planes[i + (i & 2)], planes[i + (i & 2) + 2], 0x33);
    }
    for (size_t i = 0; i < 8; i += 2) {
        swap_bits<1>(planes[i], planes[i + 1], 0x55);
    }
}

/// A counter for each of 256 places. Its low four bits lie in four planes.
class place_counters {
public:
    void add(const vector (&row)[slices], const vector (&column)[slices]) {
        const vector sixteens = carry_of<3>(row, column);
        sixteens_ += _mm256_sad_epu8(ones_in_each_byte(sixteens), vector{});
    }

    [[nodiscard]] u32 total() const {
        vector sums = sixteens_;
        for (size_t bit = 4; bit-- != 0;) {
            sums += sums + _mm256_sad_epu8(ones_in_each_byte(planes_[bit]), vector{});
        }
        return static_cast<u32>(sums[0] + sums[1] + sums[2] + sums[3]);
    }

private:
    /// Adds `2 << Bit` masks, and returns what plane `Bit` carries.
    template <int Bit>
    [[gnu::always_inline]] vector carry_of(const vector* row, const vector* column) {
        if constexpr (Bit < 0) {
            return *row & *column;
        } else {
            const vector first = carry_of<Bit - 1>(row, column);
            const vector second = carry_of<Bit - 1>(row + (1 << Bit), column + (1 << Bit));
            const vector odd = first ^ second;
            const vector carry = (first & second) | (odd & planes_[Bit]);
            planes_[Bit] ^= odd;
            return carry;
        }
    }

    vector planes_[4];
    vector sixteens_;
};

/// A value is sliced if more than one byte in this many has it. Rarer ones cost less as strays.
inline constexpr size_t sliced_rarity = 1024;
/// How many bytes are counted one by one beside each slice's masks, and beside each value's sums.
inline constexpr size_t bytes_beside_masks = 32;
inline constexpr size_t bytes_beside_sums = 12;

class sliced_counter {
public:
    explicit sliced_counter(u32* counts) : counts_(counts) {}

    /// What `add` takes: a chunk, and the share that is counted one by one.
    [[nodiscard]] size_t portion() const {
        return chunk_size + slices * bytes_beside_masks + size_ * bytes_beside_sums;
    }

    /// From now on slices each value that was common in the `done` bytes so far. Returns how many
    /// of those have the other values.
    size_t slice_common_values(size_t done) {
        size_t others = 0;
        for (unsigned value = 0; value < 256; ++value) {
            const auto row_bit = static_cast<u8>(1U << value / 16);
            if ((sliced_rows_[value % 16] & row_bit) != 0) {
                continue;
            }
            if (row_bit != 0 && counts_[value] > done / sliced_rarity) {
                sliced_rows_[value % 16] |= row_bit;
                counters_[size_] = {};
                values_[size_++] = static_cast<u8>(value);
            } else {
                others += counts_[value];
            }
        }
        return others;
    }

    /// Returns the number of strays.
    size_t add(const u8* bytes) {
        const u8* share = bytes + chunk_size;
        u32 strays[chunk_size / step];
        for (size_t slice = 0; slice < slices; ++slice) {
            write_masks(bytes + slice * slice_size, slice, strays + 8 * slice);
            share = add_singly<bytes_beside_masks>(share);
        }
        for (size_t i = 0; i < size_; ++i) {
            place_counters counters = counters_[i];
            counters.add(rows_[values_[i] / 16], columns_[values_[i] % 16]);
            counters_[i] = counters;
            share = add_singly<bytes_beside_sums>(share);
        }
        return add_strays(bytes, strays);
    }

    void finish() const {
        for (const auto& table : singles_) {
            for (size_t value = 0; value < 256; ++value) {
                counts_[value] += table[value];
            }
        }
        for (size_t i = 0; i < size_; ++i) {
            counts_[values_[i]] += counters_[i].total();
        }
    }

private:
    /// Several tables keep equal neighbours from waiting on one counter.
    static constexpr size_t single_tables = 4;

    template <size_t Size>
    const u8* add_singly(const u8* bytes) {
#pragma GCC unroll 64
        for (size_t i = 0; i < Size; ++i) {
            ++singles_[i % single_tables][bytes[i]];
        }
        return bytes + Size;
    }

    void write_masks(const u8* bytes, size_t slice, u32* strays) {
        const vector row_bits = _mm256_set1_epi64x(static_cast<long long>(0x8040201008040201));
        const vector sliced_rows = in_each_half(sliced_rows_);
        vector p[8];
        for (size_t i = 0; i < 8; ++i) {
            p[i] = load<vector>(bytes + i * step);
            strays[i] = equal_bytes(
                shuffle(sliced_rows, p[i]) & shuffle(row_bits, high_nibbles(p[i])), vector{});
        }
        transpose(p);
        const auto decode = [](vector high, vector low, size_t i) {
            return (i / 2 != 0 ? high : ~high) & (i % 2 != 0 ? low : ~low);
        };
        for (size_t i = 0; i < 16; ++i) {
            columns_[i][slice] = decode(p[3], p[2], i / 4) & decode(p[1], p[0], i % 4);
        }
        for (size_t i = 0; i < 8; ++i) {
            rows_[i][slice] = decode(p[7], p[6], i / 4) & decode(p[5], p[4], i % 4);
        }
    }

    size_t add_strays(const u8* bytes, const u32* strays) const {
        // Listing the words that have any spares a branch on each.
        u64 words = 0;
        for (size_t word = 0; word < chunk_size / 64; word += 4) {
            const vector empty = _mm256_cmpeq_epi64(load<vector>(strays + 2 * word), vector{});
            words |= static_cast<u64>(_mm256_movemask_pd(_mm256_castsi256_pd(empty)) ^ 15) << word;
        }
        size_t total = 0;
        for (; words != 0; words = _blsr_u64(words)) {
            const size_t word = _tzcnt_u64(words);
            for (auto rest = load<u64>(strays + 2 * word); rest != 0; rest = _blsr_u64(rest)) {
                ++counts_[bytes[64 * word + _tzcnt_u64(rest)]];
                ++total;
            }
        }
        return total;
    }

    vector columns_[16][slices];
    vector rows_[8][slices];
    place_counters counters_[128];
    u32 singles_[single_tables][256] = {};
    u8 values_[128];
    size_t size_ = 0;
    /// For each column, a bit for each row.
    u8 sliced_rows_[16] = {};
    u32* counts_;
};

inline void count(const u8* bytes, size_t size, u32* counts) {
    // Fewer bytes would not repay the set-up.
    constexpr size_t min_sliced_size = 6 * chunk_size;
    constexpr size_t sample_size = 1024;
    // With this many strays in a chunk, some value may have become common.
    constexpr size_t few_strays = 32;
    // With this many, counting one by one is quicker.
    constexpr size_t many_strays = chunk_size / 16;
    std::memset(counts, 0, 256 * sizeof *counts);
    size_t done = 0;
    if (size >= min_sliced_size) {
        common::add_counts(bytes, done = sample_size, counts);
        sliced_counter counter(counts);
        size_t strays = counter.slice_common_values(done) * (chunk_size / sample_size);
        while (strays < many_strays && size - done >= counter.portion()) {
            const size_t start = done;
            done += counter.portion();
            strays = counter.add(bytes + start);
            if (strays >= few_strays) {
                strays = counter.slice_common_values(done) * chunk_size / done;
            }
        }
        counter.finish();
    }
    common::add_many_counts(bytes + done, size - done, counts);
}

}  // namespace
}  // namespace huffstream::kernels
