#pragma once

// The loops of kernel.hpp that AVX2 and SSSE3 do alike.

#include "kernels/common.hpp"
#include "kernels/x86_vector.hpp"

namespace huffstream::kernels {
namespace {

using common::load, common::store, common::u8;
using std::size_t;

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
    vector operator[](unsigned width) const { return in_each_half(bytes[width]); }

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
        rows_[0] = in_each_half(table);
        for (size_t row = 1; row < Rows; ++row) {
            rows_[row] = in_each_half(table + 16 * row) ^ in_each_half(table + 16 * (row - 1));
        }
    }

    vector operator()(vector indices) const {
        vector result = shuffle(rows_[0], indices);
        for (size_t row = 1; row < Rows; ++row) {
            indices = HUFFSTREAM_VECTOR(subs_epi8)(indices, broadcast(16));
            result ^= shuffle(rows_[row], indices);
        }
        return result;
    }

private:
    vector rows_[Rows];
};

inline void map(const u8* bytes, size_t size, const u8* table, u8 largest, u8* out) {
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

inline vector ones_in_each_byte(vector bytes) {
    static constexpr u8 ones_in_nibble[16] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
    const vector table = in_each_half(ones_in_nibble);
    return HUFFSTREAM_VECTOR(add_epi8)(shuffle(table, bytes & broadcast(0x0F)),
                                       shuffle(table, high_nibbles(bytes)));
}

inline size_t count_ones(const u8* bytes, size_t size) {
    vector sums = vector{};
    size_t done = 0;
    for (; done + step <= size; done += step) {
        sums +=
            HUFFSTREAM_VECTOR(sad_epu8)(ones_in_each_byte(load<vector>(bytes + done)), vector{});
    }
    size_t total = common::count_ones(bytes + done, size - done);
    for (size_t lane = 0; lane < step / 8; ++lane) {
        total += static_cast<size_t>(sums[lane]);
    }
    return total;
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
inline void pack(const u8* ranks, size_t size, u8 first, unsigned width, u8* bits) {
    static constexpr by_width used_bytes([](unsigned w, unsigned i) { return i / w * 8 + i % w; });
    const vector gather = used_bytes[width];
    const vector firsts = broadcast(first);
    const vector join_bytes = HUFFSTREAM_VECTOR(set1_epi16)(static_cast<short>(1 | 256 << width));
    const vector join_pairs = HUFFSTREAM_VECTOR(set1_epi32)(1 | 65536 << 2 * width);
    const vector low_half = HUFFSTREAM_VECTOR(set1_epi64x)(0xFFFFFFFF);
    const half gap = _mm_cvtsi32_si128(static_cast<int>(32 - 4 * width));
    for (size_t done = 0; done < size; done += step, bits += step / 8 * width) {
        const vector places = HUFFSTREAM_VECTOR(sub_epi8)(load<vector>(ranks + done), firsts);
        const vector quads = HUFFSTREAM_VECTOR(madd_epi16)(
            HUFFSTREAM_VECTOR(maddubs_epi16)(join_bytes, places), join_pairs);
        const vector words =
            (quads & low_half) | HUFFSTREAM_VECTOR(srl_epi64)(quads & ~low_half, gap);
        store_halves(bits, bits + 2 * width, shuffle(words, gather));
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
    const vector odd_field = HUFFSTREAM_VECTOR(slli_epi16)(field, 8);
    const vector even_field = HUFFSTREAM_VECTOR(srli_epi16)(field, 8);
    for (size_t done = 0; done < size; done += step, bits += step / 8 * width) {
        const vector some = halves(bits, bits + 2 * width);
        const vector even =
            HUFFSTREAM_VECTOR(mullo_epi16)(shuffle(some, even_windows), even_factors);
        const vector odd = HUFFSTREAM_VECTOR(mullo_epi16)(shuffle(some, odd_windows), odd_factors);
        store(out + done,
              table((HUFFSTREAM_VECTOR(srli_epi16)(even, 8) & even_field) | (odd & odd_field)));
    }
}

/// Up to width 4, a step's fields fit in 16 bytes, and two of them in one window. A factor moves
/// the pair to the window's top and a shift to its bottom, which drops all else. With width 3:
///
///   window   xxxxxxaa abbbxxxx
///   top      ....xxxx xxaaabbb
///   pair     aaabbb.. ........
///   shifted  .....aaa bbb.....
///   fields   aaa..... bbb.....
template <unsigned Width>
void unpack_narrow(const u8* bits, size_t size, const u8* symbols, u8* out) {
    struct rules {
        u8 windows[step];
        std::uint16_t factors[step / 2];
    };
    static constexpr rules pairs = [] {
        rules all{};
        for (unsigned i = 0; i < step; i += 2) {
            all.windows[i] = static_cast<u8>(i * Width / 8);
            all.windows[i + 1] = static_cast<u8>(i * Width / 8 + 1);
            all.factors[i / 2] = static_cast<std::uint16_t>(1U << (16 - 2 * Width - i * Width % 8));
        }
        return all;
    }();
    const vector table = in_each_half(symbols);
    const auto windows = load<vector>(pairs.windows);
    const auto factors = load<vector>(pairs.factors);
    const vector field = broadcast((1U << Width) - 1);
    for (size_t done = 0; done < size; done += 2 * step) {
        for (size_t i = 0; i < 2 * step; i += step, bits += step / 8 * Width) {
            const vector top =
                HUFFSTREAM_VECTOR(mullo_epi16)(shuffle(in_each_half(bits), windows), factors);
            const vector pair = HUFFSTREAM_VECTOR(srli_epi16)(top, 16 - 2 * Width);
            const vector shifted = HUFFSTREAM_VECTOR(slli_epi16)(pair, 8 - Width);
            store(out + done + i, shuffle(table, (pair | shifted) & field));
        }
    }
}

inline void unpack(const u8* bits, size_t size, unsigned width, const u8* symbols, u8* out) {
    if (width <= 4) {
        constexpr decltype(&unpack_narrow<1>) loops[] = {unpack_narrow<1>, unpack_narrow<2>,
                                                         unpack_narrow<3>, unpack_narrow<4>};
        loops[width - 1](bits, size, symbols, out);
    } else if (width == 5) {
        unpack_with<2>(bits, size, width, symbols, out);
    } else if (width == 6) {
        unpack_with<4>(bits, size, width, symbols, out);
    } else {
        unpack_with<8>(bits, size, width, symbols, out);
    }
}

}  // namespace
}  // namespace huffstream::kernels
