// For processors with AVX2 and BMI2: Haswell, Zen and later. A step is 32 symbols.
// pdep and pext are avoided: they are microcoded before Zen 3.

#include "kernels/common.hpp"
#include "kernels/shuffle_tables.hpp"

namespace huffstream::kernels {
namespace {

using common::load, common::popcount, common::shuffles, common::store;
using common::u8, common::u32, common::u64;
using std::size_t;

using vector = __m256i;
using half = __m128i;
using u32x8 = u32 __attribute__((vector_size(32)));

constexpr size_t step = 32;

vector broadcast(u8 value) {
    return _mm256_set1_epi8(static_cast<char>(value));
}

vector twice(const u8* sixteen_bytes) {
    return _mm256_broadcastsi128_si256(load<half>(sixteen_bytes));
}

vector halves(const u8* low, const u8* high) {
    return _mm256_set_m128i(load<half>(high), load<half>(low));
}

/// For each width, a vector whose byte i is `rule(width, i % 16)`.
struct by_width {
    template <class Rule>
    consteval explicit by_width(Rule rule) {
        for (unsigned width = 1; width < 8; ++width) {
            for (unsigned i = 0; i < 16; ++i) {
                bytes[width][i] = static_cast<u8>(rule(width, i));
            }
        }
    }
    vector operator[](unsigned width) const { return twice(bytes[width]); }

    u8 bytes[8][16] = {};
};

/// A table of 16 × Rows bytes, up to 128. Negative indices give 0.
template <size_t Rows>
class lookup {
public:
    // A shuffle looks up 16 bytes, and gives 0 for a negative index. Subtracting 16 for each row
    // makes an index hit its own row and all before it. So each row holds its XOR with the row
    // before: index 35 gives t[3] ^ (t[19] ^ t[3]) ^ (t[35] ^ t[19]), which is t[35].
    explicit lookup(const u8* table) {
        rows_[0] = twice(table);
        for (size_t row = 1; row < Rows; ++row) {
            rows_[row] = twice(table + 16 * row) ^ twice(table + 16 * (row - 1));
        }
    }

    vector operator()(vector indices) const {
        vector result = _mm256_shuffle_epi8(rows_[0], indices);
        for (size_t row = 1; row < Rows; ++row) {
            indices = _mm256_subs_epi8(indices, broadcast(16));
            result ^= _mm256_shuffle_epi8(rows_[row], indices);
        }
        return result;
    }

private:
    vector rows_[Rows];
};

void map(const u8* bytes, size_t size, const u8* table, u8 largest, u8* out) {
    const lookup<8> lower(table);
    if (largest < 128) {
        for (size_t done = 0; done < size; done += step) {
            store(out + done, lower(load<vector>(bytes + done)));
        }
        return;
    }
    const lookup<8> upper(table + 128);
    for (size_t done = 0; done < size; done += step) {
        const auto some = load<vector>(bytes + done);
        store(out + done, lower(some) | upper(some ^ broadcast(0x80)));
    }
}

size_t count_ones(const u8* bytes, size_t size) {
    static constexpr u8 ones_in_nibble[16] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
    const vector table = twice(ones_in_nibble);
    const vector nibble = broadcast(0x0F);
    vector sums = _mm256_setzero_si256();
    size_t done = 0;
    for (; done + step <= size; done += step) {
        const auto some = load<vector>(bytes + done);
        const vector ones =
            _mm256_add_epi8(_mm256_shuffle_epi8(table, some & nibble),
                            _mm256_shuffle_epi8(table, _mm256_srli_epi16(some, 4) & nibble));
        sums += _mm256_sad_epu8(ones, _mm256_setzero_si256());
    }
    return static_cast<size_t>(sums[0] + sums[1] + sums[2] + sums[3]) +
           common::count_ones(bytes + done, size - done);
}

/// One shuffle sorts 16 symbols: the lefts to the front, and the rights to the back in reverse.
size_t split(const u8* ranks, size_t size, u8 pivot, u8* bits, u8* left, u8* right) {
    static constexpr u8 backward[16] = {15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0};
    const vector reverse = twice(backward);
    const vector pivots = broadcast(pivot);
    const u8* const first_right = right;
    for (size_t done = 0; done < size; done += step, bits += 4) {
        const auto some = load<vector>(ranks + done);
        const auto mask = static_cast<u32>(
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_max_epu8(some, pivots), some)));
        store(bits, mask);
        const auto byte = [mask](size_t n) { return size_t{mask >> 8 * n & 0xFF}; };
        const vector indices = halves(shuffles.sort_first[byte(0)], shuffles.sort_first[byte(2)]) |
                               halves(shuffles.sort_second[byte(1)] + popcount(byte(0)),
                                      shuffles.sort_second[byte(3)] + popcount(byte(2)));
        const vector lefts = _mm256_shuffle_epi8(some, indices);
        const vector rights = _mm256_shuffle_epi8(lefts, reverse);
        const size_t half_rights = popcount(mask & 0xFFFF);
        store(left, _mm256_castsi256_si128(lefts));
        store(left + 16 - half_rights, _mm256_extracti128_si256(lefts, 1));
        store(right, _mm256_castsi256_si128(rights));
        store(right + half_rights, _mm256_extracti128_si256(rights, 1));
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
            store(out + done + i, _mm256_shuffle_epi8(halves(right, right + half_rights), indices) |
                                      _mm256_shuffle_epi8(lefts, ~indices));
            const size_t rights = popcount(word >> i & 0xFFFFFFFF);
            right += rights;
            left += step - rights;
        }
    }
}

/// Multiplying and adding joins neighbouring lanes, twice, and a shift joins the last two. With
/// width 3, from the lowest bit:
///
///   places   aaa..... bbb..... ccc..... ddd..... eee..... fff..... ggg..... hhh.....
///   pairs    aaabbb.. ........ cccddd.. ........ eeefff.. ........ ggghhh.. ........
///   quads    aaabbbcc cddd.... ........ ........ eeefffgg ghhh.... ........ ........
///   words    aaabbbcc cdddeeef ffggghhh ........ ........ ........ ........ ........
///
/// A last shuffle drops the empty bytes.
void pack(const u8* ranks, size_t size, u8 first, unsigned width, u8* bits) {
    static constexpr by_width used_bytes([](unsigned w, unsigned i) { return i / w * 8 + i % w; });
    const vector gather = used_bytes[width];
    const vector firsts = broadcast(first);
    const vector join_bytes = _mm256_set1_epi16(static_cast<short>(1 | 256 << width));
    const vector join_pairs = _mm256_set1_epi32(1 | 65536 << 2 * width);
    const vector low_half = _mm256_set1_epi64x(0xFFFFFFFF);
    const vector gap = _mm256_set1_epi64x(32 - 4 * width);
    for (size_t done = 0; done < size; done += step, bits += 4 * width) {
        const vector places = _mm256_sub_epi8(load<vector>(ranks + done), firsts);
        const vector quads =
            _mm256_madd_epi16(_mm256_maddubs_epi16(join_bytes, places), join_pairs);
        const vector words = (quads & low_half) | _mm256_srlv_epi64(quads & ~low_half, gap);
        const vector packed = _mm256_shuffle_epi8(words, gather);
        store(bits, _mm256_castsi256_si128(packed));
        store(bits + 2 * width, _mm256_extracti128_si256(packed, 1));
    }
}

/// For one field of each pair, these give the two bytes that hold it, and the factor that moves it
/// into the upper of them. With width 3, field 3 starts at bit 9, which is bit 1 of byte 1. So its
/// window is bytes 1 and 2, and its factor is 256 >> 1.
template <unsigned Odd>
struct field_rules {
    static constexpr by_width windows{
        [](unsigned w, unsigned i) { return (i / 2 * 2 + Odd) * w / 8 + i % 2; }};
    static constexpr by_width factors{
        [](unsigned w, unsigned i) { return 256U >> (i / 2 * 2 + Odd) * w % 8 >> i % 2 * 8; }};
};

template <size_t Rows>
void unpack_with(const u8* bits, size_t size, unsigned width, const u8* symbols, u8* out) {
    const lookup<Rows> table(symbols);
    const vector even_windows = field_rules<0>::windows[width];
    const vector even_factors = field_rules<0>::factors[width];
    const vector odd_windows = field_rules<1>::windows[width];
    const vector odd_factors = field_rules<1>::factors[width];
    const vector field = broadcast(static_cast<u8>((1U << width) - 1));
    const vector odd_field = _mm256_slli_epi16(field, 8);
    const vector even_field = _mm256_srli_epi16(field, 8);
    for (size_t done = 0; done < size; done += step, bits += 4 * width) {
        const vector some = halves(bits, bits + 2 * width);
        const vector even =
            _mm256_mullo_epi16(_mm256_shuffle_epi8(some, even_windows), even_factors);
        const vector odd = _mm256_mullo_epi16(_mm256_shuffle_epi8(some, odd_windows), odd_factors);
        store(out + done, table((_mm256_srli_epi16(even, 8) & even_field) | (odd & odd_field)));
    }
}

void unpack(const u8* bits, size_t size, unsigned width, const u8* symbols, u8* out) {
    if (width <= 4) {
        unpack_with<1>(bits, size, width, symbols, out);
    } else if (width == 5) {
        unpack_with<2>(bits, size, width, symbols, out);
    } else if (width == 6) {
        unpack_with<4>(bits, size, width, symbols, out);
    } else {
        unpack_with<8>(bits, size, width, symbols, out);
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
