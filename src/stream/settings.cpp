#include "stream/settings.hpp"

#include <algorithm>
#include <string>
#include <thread>

#if defined(__linux__)
#include <sched.h>
#endif

#include "model/levels.hpp"

namespace huffstream::stream {

unsigned available_cores() noexcept {
#if defined(__linux__)
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
        return static_cast<unsigned>(CPU_COUNT(&allowed));
    }
#endif
    return std::max(1U, std::thread::hardware_concurrency());
}

unsigned usable_threads(unsigned wanted) noexcept {
    if (wanted == 1) {
        return 1;
    }
    const unsigned cores = available_cores();
    return wanted == 0 ? cores : std::min(wanted, cores);
}

params resolve(const params& asked) {
    if (asked.level < min_level || asked.level > max_level) {
        throw error(errc::invalid_argument,
                    "level " + std::to_string(asked.level) + " is not from 1 to 9");
    }
    std::size_t block_size = asked.block_size;
    if (block_size == 0) {
        block_size = model::default_block_size(asked.level);
    } else if (block_size < min_block_size || block_size > max_block_size) {
        throw error(errc::invalid_argument,
                    "block size " + std::to_string(block_size) + " is not from 1 KiB to 16 MiB");
    }
    return {asked.level, block_size, usable_threads(asked.threads)};
}

}  // namespace huffstream::stream
