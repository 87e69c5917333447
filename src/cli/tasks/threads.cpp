#include <sched.h>

#include <algorithm>

#include "cli/tasks/tasks.hpp"

namespace huffstream::cli {
namespace {

unsigned available_cores() {
    cpu_set_t allowed;
    if (::sched_getaffinity(0, sizeof allowed, &allowed) != 0) {
        return CPU_SETSIZE;  // more than the set can hold
    }
    return static_cast<unsigned>(CPU_COUNT(&allowed));
}

}  // namespace

unsigned thread_count(const job& work) {
    if (work.settings.threads != 0) {
        return work.settings.threads;
    }
    // One thread reads and one at a time writes, which keeps only so many others busy.
    constexpr unsigned most_for_speed = 8;
    constexpr unsigned most_for_models = 16;
    const unsigned cores = available_cores();
    if (work.settings.reads_archives) {
        return std::min(cores, most_for_speed);
    }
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
