#pragma once

// For plain C++ outside this folder that gains from wider vectors. A function that is private to
// its file and marked HUFFSTREAM_FOR_AVX2 may be called only if the kernel in use `has_avx2`. What
// it calls is compiled that way only where it is inlined, so no other file gets such code.

#include "kernels/kernel.hpp"

#if defined(__x86_64__)
#define HUFFSTREAM_FOR_AVX2 [[gnu::target("avx2,bmi,bmi2")]]
#else
#define HUFFSTREAM_FOR_AVX2
#endif

namespace huffstream::kernels {

inline bool has_avx2(const kernel& in_use) noexcept {
    return in_use.id == instruction_set::avx2 || in_use.id == instruction_set::avx512;
}

}  // namespace huffstream::kernels
