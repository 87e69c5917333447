#include "kernels/probes.hpp"

namespace huffstream::kernels {

std::size_t probe_portable(const std::uint8_t* text, std::size_t count, const probe* probes) {
    for (std::size_t place = 0; place < count; ++place) {
        unsigned buckets = 0xFF;
        for (std::size_t k = 0; k < probe_count; ++k) {
            buckets &= probes[k].by_byte[text[place + probes[k].distance]];
        }
        if (buckets != 0) {
            return place;
        }
    }
    return count;
}

probe_loop probe_loop_for(const kernel& general) noexcept {
    switch (general.id) {
#if defined(__x86_64__)
        case instruction_set::ssse3:
            return probe_ssse3;
        case instruction_set::avx2:
        case instruction_set::avx512:
            return probe_avx2;
#elif defined(__aarch64__)
        case instruction_set::neon:
            return probe_neon;
#endif
        default:
            return probe_portable;
    }
}

}  // namespace huffstream::kernels
