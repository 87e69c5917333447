// For processors with AVX2 and BMI2: Haswell, Zen and later. A step is 32 symbols.
// pdep and pext are avoided: they are microcoded before Zen 3.

#include "kernels/avx2_count.hpp"
#include "kernels/shuffle_tables.hpp"
#include "kernels/x86_loops.hpp"

namespace huffstream::kernels {
namespace {

using common::popcount, common::shuffles;

using u32x8 = u32 __attribute__((vector_size(32)));

/// For each byte of a node's bits, where its 8 symbols come from once they are sorted. Of 16
/// symbols the first 8 put their lefts last, and the others first, so that all the lefts meet. The
/// rights are in reverse. With the bits 0 1 0 1 1 0 0 0:
///
///   first    4  3  1  0  2  5  6  7
///   second   8 10 13 14 15 12 11  9
struct sort_tables {
    u8 first[256][8];
    u8 second[256][8];
};

alignas(8) constexpr sort_tables sorts = [] {
    sort_tables tables{};
    for (unsigned bits = 0; bits < 256; ++bits) {
        const auto all_rights = static_cast<unsigned>(__builtin_popcount(bits));
        unsigned rights = 0;
        for (unsigned i = 0; i < 8; ++i) {
            const bool is_right = (bits >> i & 1) != 0;
            rights += is_right ? 1 : 0;
            tables.first[bits][is_right ? all_rights - rights : all_rights + i - rights] =
                static_cast<u8>(i);
            tables.second[bits][is_right ? 8 - rights : i - rights] = static_cast<u8>(8 + i);
        }
    }
    return tables;
}();

inline vector in_each_word(const u8* eight_bytes) {
    return _mm256_set1_epi64x(load<long long>(eight_bytes));
}

inline vector places() {
    static constexpr u8 forward[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return in_each_half(forward);
}

inline vector at_least(vector some, vector pivots) {
    return _mm256_cmpeq_epi8(_mm256_max_epu8(some, pivots), some);
}

/// Where a split writes, and how far it has come.
struct sides {
    /// Each half of `sorted` has its lefts at the front, and its rights at the back in reverse.
    void add(vector sorted, u32 mask) {
        store(bits, mask);
        const size_t middle = rights + popcount(mask & 0xFFFF);
        store_halves(left - rights, left + 16 - middle, sorted);
        store_halves(right + rights, right + middle, shuffle(sorted, places() ^ broadcast(15)));
        rights += popcount(mask);
        bits += step / 8;
        left += step;
    }

    u8* bits;
    u8* left;  ///< Ahead of the next left by `rights`.
    u8* right;
    size_t rights = 0;
};

/// Each half of a step is sorted, and then rotated by its first byte's number of rights, which
/// brings the lefts to its front.
size_t split(const u8* ranks, size_t size, u8 pivot, u8* bits, u8* left, u8* right) {
    const vector pivots = broadcast(pivot);
    sides out{bits, left, right};
    for (size_t done = 0; done < size; done += step) {
        const auto some = load<vector>(ranks + done);
        const vector goes_right = at_least(some, pivots);
        const auto mask = static_cast<u32>(_mm256_movemask_epi8(goes_right));
        const auto order_of = [mask](unsigned shift) {
            return _mm256_blend_epi32(in_each_word(sorts.first[mask >> shift & 0xFF]),
                                      in_each_word(sorts.second[mask >> (shift + 8) & 0xFF]), 0xCC);
        };
        const vector sorted = shuffle(some, _mm256_blend_epi32(order_of(0), order_of(16), 0xF0));
        const vector rotation =
            shuffle(_mm256_sad_epu8(goes_right & broadcast(1), vector{}), vector{});
        out.add(shuffle(sorted, _mm256_add_epi8(places(), rotation)), mask);
    }
    return out.rights;
}

/// Mapping keeps the vector units busy, so this sorts as narrow_loops.hpp does, which needs them
/// less. Ranks take long to arrive: they are made two steps ahead, and their masks one.
size_t map_and_split(const u8* bytes, size_t size, const u8* table, u8 pivot, u8* bits, u8* left,
                     u8* right) {
    const lookup<8> rank_of(table);
    // There are at most 128 ranks, so a signed comparison will do.
    const vector last_left = broadcast(static_cast<u8>(pivot - 1));
    const auto mask_of = [&](vector ranks) {
        return static_cast<u32>(_mm256_movemask_epi8(_mm256_cmpgt_epi8(ranks, last_left)));
    };
    sides out{bits, left, right};
    vector next = rank_of(load<vector>(bytes));
    vector after_next = rank_of(load<vector>(bytes + step));
    u32 next_mask = mask_of(next);
    for (size_t done = 0; done < size; done += step) {
        const vector some = next;
        const u32 mask = next_mask;
        next = after_next;
        after_next = rank_of(load<vector>(bytes + done + 2 * step));
        next_mask = mask_of(next);
        const auto byte = [mask](size_t n) { return size_t{mask >> 8 * n & 0xFF}; };
        const vector indices = halves(shuffles.sort_first[byte(0)], shuffles.sort_first[byte(2)]) |
                               halves(shuffles.sort_second[byte(1)] + popcount(byte(0)),
                                      shuffles.sort_second[byte(3)] + popcount(byte(2)));
        out.add(shuffle(some, indices), mask);
    }
    return out.rights;
}

/// `merge_first` and `merge_second` for symbols that lie at the end of their 16 bytes. A shuffle
/// ignores the 16 that keeps a right's index from turning negative.
struct merge_tables {
    u8 first[256][16];
    u8 second[256][16];
};

alignas(16) constexpr merge_tables merges_from_end = [] {
    merge_tables tables{};
    for (unsigned bits = 0; bits < 256; ++bits) {
        for (unsigned i = 0; i < 16; ++i) {
            const int bias = (bits >> i % 8 & 1) != 0 ? 16 : 0;
            const int rights = __builtin_popcount(bits);
            tables.first[bits][i] =
                static_cast<u8>(shuffles.merge_first[bits][i] - rights + (i < 8 ? bias : 0));
            tables.second[bits][i] =
                static_cast<u8>(shuffles.merge_second[bits][i] - rights + (i < 8 ? 0 : bias));
        }
    }
    return tables;
}();

/// Loads are the limit here. So each side is loaded once, around the step's middle: the first 16
/// symbols take theirs from the end of the low half, and the others from the start of the high one.
void merge(const u8* bits, size_t size, const u8* left, const u8* right, u8* out) {
    static_assert(front_margin >= 16);
    size_t rights = 0;
    for (size_t done = 0; done < size; done += 2 * step, bits += 8, left += 2 * step) {
        const auto word = load<u64>(bits);
        const size_t middles[2] = {rights + popcount(word & 0xFFFF), rights + popcount(word << 16)};
        rights += popcount(word);
        for (size_t i = 0; i < 2; ++i) {
            const u8* const byte = bits + 4 * i;
            const vector indices = _mm256_add_epi8(
                halves(merges_from_end.first[byte[0]], shuffles.merge_first[byte[2]]),
                halves(merges_from_end.second[byte[1]], shuffles.merge_second[byte[3]]));
            store(out + done + i * step,
                  shuffle(load<vector>(right - 16 + middles[i]), indices) |
                      shuffle(load<vector>(left + i * step - middles[i]), ~indices));
        }
    }
}

}  // namespace

constinit const kernel avx2 = {
    .id = instruction_set::avx2,
    .name = "avx2",
    .count = count,
    .count_byte = common::count_byte,
    .count_ones = count_ones,
    .checksum = common::checksum,
    .sort_counts = common::sort_counts<u32x8>,
    .map = map,
    .split = split,
    .map_and_split = map_and_split,
    .merge = merge,
    .pack = pack,
    .unpack = unpack,
};

}  // namespace huffstream::kernels
