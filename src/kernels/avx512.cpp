// For processors with AVX-512 VBMI2: Ice Lake, Zen 4 and later. A step is 64 symbols.

#include "kernels/avx512_count.hpp"
#include "kernels/avx512_vector.hpp"

namespace huffstream::kernels {
namespace {

using u32x16 = u32 __attribute__((vector_size(64)));

/// Compilers would go through a general register, and on Zen 5 a scalar load among vector loads
/// makes a merge half as slow again.
__mmask64 load_mask(const u8* bits) {
    __mmask64 mask;
    asm("kmovq %1, %0" : "=k"(mask) : "m"(*reinterpret_cast<const u8(*)[8]>(bits)));
    return mask;
}

/// Keeps the load apart from the expand that uses it, whose memory form is slower.
vector load_whole(const u8* from) {
    auto loaded = load<vector>(from);
    asm("" : "+v"(loaded));
    return loaded;
}

/// For each width, a vector whose byte i is `rule(width, i)`.
struct by_width {
    template <class Rule>
    constexpr explicit by_width(Rule rule) {
        for (unsigned width = 1; width < 8; ++width) {
            for (unsigned i = 0; i < step; ++i) {
                bytes[width][i] = static_cast<u8>(rule(width, i));
            }
        }
    }
    vector operator[](unsigned width) const { return load<vector>(bytes[width]); }

    alignas(step) u8 bytes[8][step] = {};
};

size_t count_byte(const u8* bytes, size_t size, u8 value) {
    const vector wanted = broadcast(value);
    // An unaligned load would span two cache lines.
    size_t done = -reinterpret_cast<std::uintptr_t>(bytes) % step;
    const auto count_part = [&](size_t from, size_t lanes) {
        const u64 valid = first_lanes(lanes);
        return popcount(_mm512_mask_cmpeq_epi8_mask(
            valid, _mm512_maskz_loadu_epi8(valid, bytes + from), wanted));
    };
    done = done < size ? done : size;
    size_t total = count_part(0, done);
#pragma GCC unroll 4
    for (; done + step <= size; done += step) {
        total += popcount(_mm512_cmpeq_epi8_mask(load<vector>(bytes + done), wanted));
    }
    return total + count_part(done, size - done);
}

size_t count_ones(const u8* bytes, size_t size) {
    const size_t whole = size / step * step;
    vector sum =
        _mm512_popcnt_epi64(_mm512_maskz_loadu_epi8(first_lanes(size - whole), bytes + whole));
    for (size_t done = 0; done < whole; done += step) {
        sum += _mm512_popcnt_epi64(load<vector>(bytes + done));
    }
    return sum_of_words(sum);
}

size_t sort_counts(const u32* counts, u32* sorted) {
    u32 keys[256 + 32];
    size_t size = 0;
    vector values = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    for (size_t first = 0; first < 256; first += 16) {
        const auto some = load<vector>(counts + first);
        const __mmask16 present = _mm512_test_epi32_mask(some, some);
        store(keys + size,
              _mm512_maskz_compress_epi32(present, _mm512_slli_epi32(some, 8) | values));
        size += popcount(present);
        values = _mm512_add_epi32(values, _mm512_set1_epi32(16));
    }
    std::memset(keys + size, 0, 32 * sizeof *keys);
    sort_by_rank<u32x16>(keys, size, sorted);
    return size;
}

void map(const u8* bytes, size_t size, const u8* table, u8 largest, u8* out) {
    const auto table_0 = load<vector>(table);
    const auto table_1 = load<vector>(table + step);
    if (largest < 128) {
        for (size_t done = 0; done < size; done += step) {
            store(out + done,
                  _mm512_permutex2var_epi8(table_0, load<vector>(bytes + done), table_1));
        }
        return;
    }
    const auto table_2 = load<vector>(table + 2 * step);
    const auto table_3 = load<vector>(table + 3 * step);
    for (size_t done = 0; done < size; done += step) {
        const auto some = load<vector>(bytes + done);
        store(out + done, _mm512_mask_blend_epi8(_mm512_movepi8_mask(some),
                                                 _mm512_permutex2var_epi8(table_0, some, table_1),
                                                 _mm512_permutex2var_epi8(table_2, some, table_3)));
    }
}

/// Splits `Steps` vectors and returns how many ranks went right. Stores to one side cost less when
/// they follow each other. They go by a register, since compressing to memory is slow on Zen 4.
template <size_t Steps>
size_t split_steps(const u8* ranks, vector pivots, u8* bits, u8* left, u8* right) {
    vector some[Steps];
    u64 masks[Steps];
    for (size_t i = 0; i < Steps; ++i) {
        some[i] = load<vector>(ranks + i * step);
        masks[i] = _mm512_cmpge_epu8_mask(some[i], pivots);
    }
    for (size_t i = 0; i < Steps; ++i) {
        store(bits + 8 * i, masks[i]);
    }
    size_t rights[Steps + 1] = {};
    for (size_t i = 0; i < Steps; ++i) {
        store(left + i * step - rights[i],
              _mm512_mask_compress_epi8(some[i], _knot_mask64(masks[i]), some[i]));
        rights[i + 1] = rights[i] + popcount(masks[i]);
    }
    for (size_t i = 0; i < Steps; ++i) {
        store(right + rights[i], _mm512_mask_compress_epi8(some[i], masks[i], some[i]));
    }
    return rights[Steps];
}

size_t split(const u8* ranks, size_t size, u8 pivot, u8* bits, u8* left, u8* right) {
    const vector pivots = broadcast(pivot);
    size_t rights = 0;
    size_t done = 0;
    for (; done + step < size; done += 2 * step) {
        rights += split_steps<2>(ranks + done, pivots, bits + done / 8, left + done - rights,
                                 right + rights);
    }
    if (done < size) {
        rights += split_steps<1>(ranks + done, pivots, bits + done / 8, left + done - rights,
                                 right + rights);
    }
    return rights;
}

void merge(const u8* bits, size_t size, const u8* left, const u8* right, u8* out) {
    size_t rights = 0;
    for (size_t done = 0; done < size; done += step, bits += 8) {
        const __mmask64 mask = load_mask(bits);
        const vector lefts = load_whole(left + done - rights);
        const vector spread = _mm512_mask_expand_epi8(lefts, _knot_mask64(mask), lefts);
        store(out + done, _mm512_mask_expand_epi8(spread, mask, load_whole(right + rights)));
        rights += popcount(mask);
    }
}

/// Joins neighbouring lanes in three stages. x86_loops.hpp has a drawing.
void pack(const u8* ranks, size_t size, u8 first, unsigned width, u8* bits) {
    static constexpr by_width used_bytes([](unsigned w, unsigned i) { return i / w * 8 + i % w; });
    const vector gather = used_bytes[width];
    const vector firsts = broadcast(first);
    const vector join_bytes = _mm512_set1_epi16(static_cast<short>(1 | 256 << width));
    const vector join_pairs = _mm512_set1_epi32(1 | 65536 << 2 * width);
    const vector low_half = _mm512_set1_epi64((1LL << 4 * width) - 1);
    const vector gap = _mm512_set1_epi64(32 - 4 * width);
    for (size_t done = 0; done < size; done += step, bits += 8 * width) {
        const vector places = _mm512_sub_epi8(load<vector>(ranks + done), firsts);
        const vector quads =
            _mm512_madd_epi16(_mm512_maddubs_epi16(join_bytes, places), join_pairs);
        const vector words =
            _mm512_ternarylogic_epi64(_mm512_srlv_epi64(quads, gap), quads, low_half, 0xD8);
        store(bits, _mm512_permutexvar_epi8(gather, words));
    }
}

/// Gives each 64-bit lane the `width` bytes of its eight fields, and then shifts each field into a
/// byte of its own. With width 3, lane 1 starts at byte 3, and its fields at bits 0, 3, 6 and so
/// on.
void unpack(const u8* bits, size_t size, unsigned width, const u8* symbols, u8* out) {
    static constexpr by_width word_bytes([](unsigned w, unsigned i) { return i / 8 * w + i % 8; });
    static constexpr by_width field_starts([](unsigned w, unsigned i) { return i % 8 * w; });
    static constexpr by_width repeats([](unsigned w, unsigned i) { return i % (1U << w); });
    const vector spread = word_bytes[width];
    const vector shifts = field_starts[width];
    const auto fields = [&](const u8* from) {
        return _mm512_multishift_epi64_epi8(shifts,
                                            _mm512_permutexvar_epi8(spread, load<vector>(from)));
    };
    // A table that repeats makes the bits above each field harmless.
    const vector table = _mm512_permutexvar_epi8(repeats[width], load<vector>(symbols));
    if (width < 7) {
        for (size_t done = 0; done < size; done += step, bits += 8 * width) {
            store(out + done, _mm512_permutexvar_epi8(fields(bits), table));
        }
        return;
    }
    const auto upper_table = load<vector>(symbols + step);
    for (size_t done = 0; done < size; done += step, bits += 8 * width) {
        store(out + done, _mm512_permutex2var_epi8(table, fields(bits), upper_table));
    }
}

}  // namespace

constinit const kernel avx512 = {
    .id = instruction_set::avx512,
    .name = "avx512",
    .count = count,
    .count_byte = count_byte,
    .count_ones = count_ones,
    .checksum = common::checksum,
    .sort_counts = sort_counts,
    .map = map,
    .split = split,
    .map_and_split = nullptr,
    .merge = merge,
    .pack = pack,
    .unpack = unpack,
};

}  // namespace huffstream::kernels
