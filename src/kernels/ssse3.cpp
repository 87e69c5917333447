// For x86-64-v2: Nehalem and later, and what many virtual machines show their guests. A step is 16
// symbols.

#include "kernels/narrow_loops.hpp"
#include "kernels/x86_loops.hpp"

namespace huffstream::kernels {
namespace {

using common::u8x16;
using u32x4 = common::u32 __attribute__((vector_size(16)));

struct ssse3_unit {
    static u8x16 shuffle(u8x16 table, u8x16 indices) {
        return u8x16(_mm_shuffle_epi8(vector(table), vector(indices)));
    }
    static size_t at_least(u8x16 some, u8x16 pivots) {
        return static_cast<unsigned>(_mm_movemask_epi8(vector(some >= pivots)));
    }
    static size_t ones(size_t byte) { return common::popcount(byte); }
};

}  // namespace

constinit const kernel ssse3 = {
    .id = instruction_set::ssse3,
    .name = "ssse3",
    .count = common::count,
    .count_byte = common::count_byte,
    .count_ones = count_ones,
    .checksum = common::checksum,
    .sort_counts = common::sort_counts<u32x4>,
    .map = map,
    .split = common::narrow_split<ssse3_unit>,
    .map_and_split = nullptr,
    .merge = common::narrow_merge<ssse3_unit>,
    .pack = pack,
    .unpack = unpack,
};

}  // namespace huffstream::kernels
