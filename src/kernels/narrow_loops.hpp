#pragma once

// `split` and `merge` in steps of 16 symbols, for SSSE3 and NEON. `Unit` has what each processor
// does in its own way:
//
//   shuffle(table, indices)    in which a negative index gives 0
//   at_least(some, pivots)     a bit for each byte
//   ones(byte)                 its number of one bits

#include "kernels/common.hpp"
#include "kernels/shuffle_tables.hpp"

namespace huffstream::kernels::common {

using u8x16 = u8 __attribute__((vector_size(16)));

/// One shuffle sorts the symbols: the lefts to the front, and the rights to the back in reverse.
template <class Unit>
static std::size_t narrow_split(const u8* ranks, std::size_t size, u8 pivot, u8* bits, u8* left,
                                u8* right) {
    constexpr u8x16 backward = {15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0};
    const u8x16 pivots = u8x16{} + pivot;
    std::size_t rights = 0;
    for (std::size_t done = 0; done < size; done += sizeof(u8x16), bits += 2) {
        const auto some = load<u8x16>(ranks + done);
        const std::size_t mask = Unit::at_least(some, pivots);
        store(bits, static_cast<std::uint16_t>(mask));
        const std::size_t first_rights = Unit::ones(mask & 0xFF);
        const u8x16 sorted =
            Unit::shuffle(some, load<u8x16>(shuffles.sort_first[mask & 0xFF]) |
                                    load<u8x16>(shuffles.sort_second[mask >> 8] + first_rights));
        store(left + done - rights, sorted);
        store(right + rights, Unit::shuffle(sorted, backward));
        rights += first_rights + Unit::ones(mask >> 8);
    }
    return rights;
}

template <class Unit>
static void narrow_merge(const u8* bits, std::size_t size, const u8* left, const u8* right,
                         u8* out) {
    std::size_t rights = 0;
#pragma GCC unroll 4
    for (std::size_t done = 0; done < size; done += sizeof(u8x16), bits += 2) {
        const std::size_t first = bits[0];
        const std::size_t second = bits[1];
        const u8x16 indices =
            load<u8x16>(shuffles.merge_first[first]) + load<u8x16>(shuffles.merge_second[second]);
        store(out + done, Unit::shuffle(load<u8x16>(right + rights), indices) |
                              Unit::shuffle(load<u8x16>(left + done - rights), ~indices));
        rights += Unit::ones(first) + Unit::ones(second);
    }
}

}  // namespace huffstream::kernels::common
