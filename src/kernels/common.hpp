#pragma once

// Plain C++ that several kernels use. All of it is static, so that each kernel compiles a copy of
// its own for its own instruction set.

#include <cstddef>
#include <cstdint>
#include <cstring>

#if defined(__AVX2__)
#include "kernels/x86_intrinsics.hpp"
#endif

#define XXH_INLINE_ALL
#include <xxhash.h>

#if XXH_VERSION_NUMBER < 800
#error "xxHash 0.8 or later is needed: earlier versions compute other checksums"
#endif

#include "kernels/kernel.hpp"

namespace huffstream::kernels::common {

using u8 = std::uint8_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;

template <class Value>
static inline Value load(const void* from) {
    Value value;
    std::memcpy(&value, from, sizeof value);
    return value;
}

template <class Value>
static inline void store(void* to, Value value) {
    std::memcpy(to, &value, sizeof value);
}

static inline std::size_t popcount(u64 word) {
    return static_cast<std::size_t>(__builtin_popcountll(word));
}

static inline u64 checksum(const u8* bytes, std::size_t size) {
    return XXH3_64bits(bytes, size);
}

static inline void add_counts(const u8* bytes, std::size_t size, u32* counts) {
    for (std::size_t i = 0; i < size; ++i) {
        ++counts[bytes[i]];
    }
}

static inline void add_many_counts(const u8* bytes, std::size_t size, u32* counts) {
    // Several tables keep equal neighbours from waiting on one counter.
    constexpr std::size_t tables = 8;
    constexpr std::size_t min_size_for_tables = 1024;
    std::size_t done = 0;
    if (size >= min_size_for_tables) {
        u32 partial[tables][256] = {};
        for (; done + tables <= size; done += tables) {
            for (std::size_t table = 0; table < tables; ++table) {
                ++partial[table][bytes[done + table]];
            }
        }
        for (const auto& table : partial) {
            for (std::size_t value = 0; value < 256; ++value) {
                counts[value] += table[value];
            }
        }
    }
    add_counts(bytes + done, size - done, counts);
}

static inline void count(const u8* bytes, std::size_t size, u32* counts) {
    std::memset(counts, 0, 256 * sizeof *counts);
    add_many_counts(bytes, size, counts);
}

static inline std::size_t count_byte(const u8* bytes, std::size_t size, u8 value) {
    // Byte-sized counters side by side are what compilers turn into vectors.
    constexpr std::size_t lanes = 64;
    std::size_t total = 0;
    std::size_t done = 0;
    while (size - done >= lanes) {
        u8 found[lanes] = {};
        for (int step = 0; step < 255 && size - done >= lanes; ++step, done += lanes) {
            for (std::size_t lane = 0; lane < lanes; ++lane) {
                found[lane] = static_cast<u8>(found[lane] + (bytes[done + lane] == value ? 1 : 0));
            }
        }
        for (const u8 lane : found) {
            total += lane;
        }
    }
    for (; done < size; ++done) {
        total += bytes[done] == value ? 1 : 0;
    }
    return total;
}

static inline std::size_t count_ones(const u8* bytes, std::size_t size) {
    std::size_t total = 0;
    std::size_t done = 0;
    for (; done + 8 <= size; done += 8) {
        total += popcount(load<u64>(bytes + done));
    }
    for (; done < size; ++done) {
        total += popcount(bytes[done]);
    }
    return total;
}

/// Sorts distinct keys by counting, for each, the smaller ones. That is quadratic, but has no
/// branch to mispredict, and for 256 keys or fewer beats a comparison sort. `Lanes` is a vector of
/// u32, and `keys` has room for 256.
template <class Lanes>
static inline void sort_by_rank(const u32* keys, std::size_t size, u32* sorted) {
    constexpr std::size_t lanes = sizeof(Lanes) / sizeof(u32);
    u32 ranks[256];
    for (std::size_t first = 0; first < size; first += 2 * lanes) {
        const auto low = load<Lanes>(keys + first);
        const auto high = load<Lanes>(keys + first + lanes);
        Lanes low_ranks = {};
        Lanes high_ranks = {};
        for (std::size_t i = 0; i < size; ++i) {
            low_ranks = keys[i] < low ? low_ranks + 1 : low_ranks;
            high_ranks = keys[i] < high ? high_ranks + 1 : high_ranks;
        }
        store(ranks + first, low_ranks);
        store(ranks + first + lanes, high_ranks);
    }
    for (std::size_t i = 0; i < size; ++i) {
        sorted[ranks[i]] = keys[i];
    }
}

template <class Lanes>
static inline std::size_t sort_counts(const u32* counts, u32* sorted) {
    u32 keys[256] = {};
    std::size_t size = 0;
    for (u32 value = 0; value < 256; ++value) {
        keys[size] = counts[value] << 8 | value;
        size += counts[value] != 0 ? 1 : 0;
    }
    sort_by_rank<Lanes>(keys, size, sorted);
    return size;
}

}  // namespace huffstream::kernels::common
