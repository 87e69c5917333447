// Runs anywhere, and defines what the other kernels do.

#include "kernels/common.hpp"

namespace huffstream::kernels {
namespace {

using namespace common;
using std::size_t;

using u32x4 = u32 __attribute__((vector_size(16)));

void map(const u8* bytes, size_t size, const u8* table, u8 /*largest*/, u8* out) {
    for (size_t i = 0; i < size; ++i) {
        out[i] = table[bytes[i]];
    }
}

size_t split(const u8* ranks, size_t size, u8 pivot, u8* bits, u8* left, u8* right) {
    size_t rights = 0;
    for (size_t done = 0; done < size; done += 8) {
        size_t byte = 0;
        for (size_t i = 0; i < 8; ++i) {
            // Writing to both sides and advancing one avoids a branch.
            const u8 rank = ranks[done + i];
            const size_t bit = rank >= pivot ? 1 : 0;
            left[done + i - rights] = rank;
            right[rights] = rank;
            rights += bit;
            byte |= bit << i;
        }
        bits[done / 8] = static_cast<u8>(byte);
    }
    return rights;
}

void merge(const u8* bits, size_t size, const u8* left, const u8* right, u8* out) {
    size_t rights = 0;
    for (size_t done = 0; done < size; done += 8) {
        const size_t byte = bits[done / 8];
        for (size_t i = 0; i < 8; ++i) {
            const size_t bit = byte >> i & 1;
            const u8 from_left = left[done + i - rights];
            const u8 from_right = right[rights];
            out[done + i] = bit != 0 ? from_right : from_left;
            rights += bit;
        }
    }
}

void pack(const u8* ranks, size_t size, u8 first, unsigned width, u8* bits) {
    for (size_t done = 0; done < size; done += 8, bits += width) {
        u64 word = 0;
        for (size_t i = 0; i < 8; ++i) {
            word |= static_cast<u64>(ranks[done + i] - first) << (i * width);
        }
        store(bits, word);
    }
}

void unpack(const u8* bits, size_t size, unsigned width, const u8* symbols, u8* out) {
    const u64 mask = (u64{1} << width) - 1;
    for (size_t done = 0; done < size; done += 8, bits += width) {
        const auto word = load<u64>(bits);
        for (size_t i = 0; i < 8; ++i) {
            out[done + i] = symbols[word >> (i * width) & mask];
        }
    }
}

}  // namespace

constinit const kernel portable = {
    .id = instruction_set::portable,
    .name = "portable",
    .count = common::count,
    .count_byte = common::count_byte,
    .count_ones = common::count_ones,
    .checksum = common::checksum,
    .sort_counts = common::sort_counts<u32x4>,
    .map = map,
    .split = split,
    .map_and_split = nullptr,
    .merge = merge,
    .pack = pack,
    .unpack = unpack,
};

}  // namespace huffstream::kernels
