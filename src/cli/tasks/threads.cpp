#include <algorithm>

#include <huffstream/platform/signals.hpp>
#include <huffstream/threads.hpp>

#include "tasks/tasks.hpp"

namespace huffstream::cli {

void feed_in_parallel(const job& work, encoder& coder) {
    // Below this the threads would not pay for their start.
    constexpr std::uint64_t large_file = std::uint64_t{2} << 20;
    input& file = work.source;
    if (file.expected_size().value_or(0) <= large_file || thread_count(work) == 1) {
        return;
    }
    file.seek(coder.write_from(file.bytes(), [&work](std::uint64_t taken) {
        work.source.count_read(taken);
        work.meter.update();
        return platform::signals::stop_signal() == 0;
    }));
}

unsigned thread_count(const job& work) {
    if (work.settings.threads != 0) {
        return work.settings.threads;
    }
    // No thread would start for so little, and finding the limits takes longer than coding it.
    constexpr std::uint64_t small_input = std::uint64_t{256} << 10;
    if (!work.settings.reads_archives &&
        work.source.expected_size().value_or(small_input) < small_input) {
        return 1;
    }
    // Only one thread at a time writes, or reads a pipe, which keeps only so many others busy.
    constexpr unsigned most_for_speed = 8;
    constexpr unsigned most_for_models = 16;
    if (work.settings.reads_archives && work.settings.task != operation::repack) {
        return std::min(decoder_threads({.threads = 0}), most_for_speed);
    }
    const unsigned cores = encoder_threads({work.settings.level, work.settings.block_size, 0});
    if (work.settings.level > 1) {
        return std::min(cores, most_for_models);
    }
    // With AVX-512, plain Huffman coding is about as fast as copying, so a program at the other end
    // of a pipe needs a core as much as we do. With any other kernel, coding sets the pace.
    if (kernel_name() != "avx512") {
        return std::min(cores, most_for_speed);
    }
    const unsigned other_programs =
        (work.source.is_regular() ? 0U : 1U) + (work.target.has_reader() ? 1U : 0U);
    return std::min(cores - std::min(other_programs, cores - 1), most_for_speed);
}

}  // namespace huffstream::cli
