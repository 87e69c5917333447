// For processors with AVX2 and BMI2: Haswell, Zen and later. A step is 32 symbols.
// pdep and pext are avoided: they are microcoded before Zen 3.

#include "kernels/shuffle_tables.hpp"
#include "kernels/x86_loops.hpp"

namespace huffstream::kernels {
namespace {

using common::popcount, common::shuffles, common::u32, common::u64;

using u32x8 = u32 __attribute__((vector_size(32)));

/// As in narrow_loops.hpp, with 16 symbols in each half.
size_t split(const u8* ranks, size_t size, u8 pivot, u8* bits, u8* left, u8* right) {
    static constexpr u8 backward[16] = {15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0};
    const vector reverse = in_each_half(backward);
    const vector pivots = broadcast(pivot);
    const u8* const first_right = right;
    for (size_t done = 0; done < size; done += step, bits += 4) {
        const auto some = load<vector>(ranks + done);
        const u32 mask = equal_bytes(_mm256_max_epu8(some, pivots), some);
        store(bits, mask);
        const auto byte = [mask](size_t n) { return size_t{mask >> 8 * n & 0xFF}; };
        const vector indices = halves(shuffles.sort_first[byte(0)], shuffles.sort_first[byte(2)]) |
                               halves(shuffles.sort_second[byte(1)] + popcount(byte(0)),
                                      shuffles.sort_second[byte(3)] + popcount(byte(2)));
        const vector lefts = shuffle(some, indices);
        const vector rights = shuffle(lefts, reverse);
        const size_t half_rights = popcount(mask & 0xFFFF);
        store_halves(left, left + 16 - half_rights, lefts);
        store_halves(right, right + half_rights, rights);
        left += step - popcount(mask);
        right += popcount(mask);
    }
    return static_cast<size_t>(right - first_right);
}

void merge(const u8* bits, size_t size, const u8* left, const u8* right, u8* out) {
    // Loads are the limit here, so one word of bits serves two steps.
    for (size_t done = 0; done < size; done += 2 * step, bits += 8) {
        const auto word = load<u64>(bits);
        for (size_t i = 0; i < 2 * step; i += step) {
            const auto byte = [&](size_t n) { return word >> (i + 8 * n) & 0xFF; };
            const vector indices = _mm256_add_epi8(
                halves(shuffles.merge_first[byte(0)], shuffles.merge_first[byte(2)]),
                halves(shuffles.merge_second[byte(1)], shuffles.merge_second[byte(3)]));
            const size_t half_rights = popcount(word >> i & 0xFFFF);
            const vector lefts = halves(left, left + 16 - half_rights);
            store(out + done + i,
                  shuffle(halves(right, right + half_rights), indices) | shuffle(lefts, ~indices));
            const size_t rights = popcount(word >> i & 0xFFFFFFFF);
            right += rights;
            left += step - rights;
        }
    }
}

}  // namespace

constinit const kernel avx2 = {
    .id = instruction_set::avx2,
    .name = "avx2",
    .count = common::count,
    .count_byte = common::count_byte,
    .count_ones = count_ones,
    .checksum = common::checksum,
    .sort_counts = common::sort_counts<u32x8>,
    .map = map,
    .split = split,
    .merge = merge,
    .pack = pack,
    .unpack = unpack,
};

}  // namespace huffstream::kernels
