#include "stream/settings.hpp"

#include <algorithm>
#include <string>

#include <huffstream/platform/resources.hpp>
#include <huffstream/threads.hpp>

#include "model/levels.hpp"

namespace huffstream::stream {
namespace {

constexpr std::uint64_t mebibyte = std::uint64_t{1} << 20;

/// What the largest frames take. A decoder cannot know beforehand that none will come.
constexpr std::uint64_t memory_to_decode = 128 * mebibyte;

/// A little over what one thread of an encoder allocates, whether or not it then uses it all.
std::uint64_t memory_to_encode(int level, std::uint64_t block_size) noexcept {
    // Each job holds a block and its frame, and the pool keeps more of the small ones in flight.
    const std::uint64_t jobs = block_size <= mebibyte / 4 ? 4 : 2;
    const std::uint64_t buffers = jobs * 2 * block_size;
    if (level == 1) {
        return buffers + mebibyte;
    }
    // The models' lists grow with the block up to the format's limits; their hash tables do not.
    constexpr std::uint64_t tables = 8 * mebibyte;
    constexpr std::uint64_t lists_per_byte = 10;
    constexpr std::uint64_t largest_lists = 96 * mebibyte;
    return buffers + tables + std::min(lists_per_byte * block_size, largest_lists);
}

unsigned threads_for(unsigned wanted, std::uint64_t memory_per_thread) noexcept {
    if (wanted == 0) {
        return platform::affordable_threads(memory_per_thread);
    }
    return wanted == 1 ? 1 : std::min(wanted, platform::available_cores());
}

}  // namespace

unsigned usable_threads(unsigned wanted) noexcept {
    return threads_for(wanted, memory_to_decode);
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
    return {asked.level, block_size,
            threads_for(asked.threads, memory_to_encode(asked.level, block_size))};
}

}  // namespace huffstream::stream

namespace huffstream {

unsigned encoder_threads(const params& settings) {
    return stream::resolve(settings).threads;
}

unsigned decoder_threads(const params& settings) noexcept {
    return stream::usable_threads(settings.threads);
}

}  // namespace huffstream
