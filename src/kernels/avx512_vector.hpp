#pragma once

// Names and small helpers for the parts of avx512.cpp, and for no other file.

#include "kernels/common.hpp"

namespace huffstream::kernels {
namespace {

using common::add_counts, common::load, common::popcount, common::sort_by_rank, common::store;
using common::u8, common::u32, common::u64;
using std::size_t;

using vector = __m512i;

inline constexpr size_t step = 64;

inline vector broadcast(u8 value) {
    return _mm512_set1_epi8(static_cast<char>(value));
}

inline u64 first_lanes(size_t count) {
    return _bzhi_u64(~u64{0}, static_cast<unsigned>(count));
}

inline size_t sum_of_words(vector words) {
    return static_cast<size_t>(_mm512_reduce_add_epi64(words));
}

}  // namespace
}  // namespace huffstream::kernels
