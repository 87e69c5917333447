#include <algorithm>

#include <huffstream/threads.hpp>

#include "io/signals.hpp"
#include "stream/fetch.hpp"
#include "tasks/tasks.hpp"

namespace huffstream::cli {
namespace {

template <class Coder>
void fetch_into(const job& work, Coder& coder) {
    input& file = work.source;
    const auto size = file.expected_size();
    // FUSE may serve a regular file that cannot seek.
    if (!size || !platform::seekable_offset(file.file())) {
        return;
    }
    const auto read = [&file](std::uint64_t position, std::span<std::byte> into) {
        return file.read_at(position, into);
    };
    const auto go_on = [&work](std::uint64_t position) {
        work.source.count_read(position);
        work.meter.update();
        return signals::stop_signal() == 0;
    };
    file.seek(stream::fetch::into(coder, {read, file.bytes_read(), *size, go_on}));
}

}  // namespace

void feed_in_parallel(const job& work, encoder& coder) {
    fetch_into(work, coder);
}

void feed_in_parallel(const job& work, decoder& coder) {
    // A pipe sets the pace, and drains best when it is fed a block at a time.
    if (!work.target.has_reader()) {
        fetch_into(work, coder);
    }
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
    if (work.settings.reads_archives) {
        return std::min(decoder_threads({.threads = 0}), most_for_speed);
    }
    const unsigned cores = encoder_threads({work.settings.level, work.settings.block_size, 0});
    if (work.settings.level > 1) {
        return std::min(cores, most_for_models);
    }
    // Plain Huffman coding is about as fast as copying, so a program at the other end of a pipe
    // needs a core as much as we do.
    const unsigned neighbours =
        (work.source.is_regular() ? 0U : 1U) + (work.target.has_reader() ? 1U : 0U);
    return std::min(cores - std::min(neighbours, cores - 1), most_for_speed);
}

}  // namespace huffstream::cli
