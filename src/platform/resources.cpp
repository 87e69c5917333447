#include <huffstream/platform/resources.hpp>

#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdio>
#include <mutex>
#include <new>
#include <thread>

#include "platform/calls.hpp"
#include "platform/system.hpp"

#if HUFFSTREAM_LINUX
#include <sched.h>
#endif

namespace huffstream::platform {
namespace {

constexpr std::uint64_t mebibyte = std::uint64_t{1} << 20;

#ifdef __GLIBC__
/// malloc reserves this many addresses for each thread, and twice as many while it aligns them.
constexpr std::uint64_t arena_addresses = 64 * mebibyte;
#else
constexpr std::uint64_t arena_addresses = 0;
#endif

/// The bytes that the process has mapped.
struct memory_in_use {
    /// Where the system does not say, these are a generous guess for a small program.
    std::uint64_t addresses = 32 * mebibyte;
    std::uint64_t data = 16 * mebibyte;
};

memory_in_use measure_memory() {
#if HUFFSTREAM_LINUX
    unsigned long long pages = 0;
    unsigned long long data_pages = 0;
    const std::string text = read_small_file("/proc/self/statm");
    // NOLINTNEXTLINE(cert-err34-c): the kernel's numbers fit
    if (std::sscanf(text.c_str(), "%llu %*u %*u %*u %*u %llu", &pages, &data_pages) == 2) {
        const auto page_size = static_cast<std::uint64_t>(::sysconf(_SC_PAGESIZE));
        return {pages * page_size, data_pages * page_size};
    }
#endif
    return {};
}

std::uint64_t thread_stack_size() noexcept {
    std::size_t size = 8 * mebibyte;
    if (pthread_attr_t defaults; ::pthread_attr_init(&defaults) == 0) {
        ::pthread_attr_getstacksize(&defaults, &size);
        ::pthread_attr_destroy(&defaults);
    }
    return size;
}

template <class Resource>  // glibc's type for it is not POSIX's
std::uint64_t soft_limit(Resource resource) noexcept {
    rlimit limit{};
    if (::getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) {
        return unlimited;
    }
    return static_cast<std::uint64_t>(limit.rlim_cur);
}

/// How many threads fit under `limit`, if each needs `each`, and all but the first `extra` more.
std::uint64_t threads_within(std::uint64_t limit, std::uint64_t used, std::uint64_t each,
                             std::uint64_t extra) noexcept {
    if (limit == unlimited) {
        return unlimited;
    }
    return limit < used + each ? 1 : 1 + (limit - used - each) / (each + extra);
}

/// Reading them takes longer than coding a small buffer, so an answer serves for a while.
group_limits recent_group_limits() {
    using clock = std::chrono::steady_clock;
    constexpr std::chrono::seconds lifetime{1};
    static std::mutex turn;
    static group_limits limits;
    static clock::time_point expiry = clock::time_point::min();
    const std::lock_guard lock(turn);
    if (const auto now = clock::now(); now >= expiry) {
        limits = read_group_limits();
        expiry = now + lifetime;
    }
    return limits;
}

std::uint64_t threads_within_limits(std::uint64_t each) {
    const group_limits group = recent_group_limits();
    const std::uint64_t threads = std::min(group.cores, threads_within(group.memory, 0, each, 0));
    const std::uint64_t addresses = soft_limit(RLIMIT_AS);
    const std::uint64_t data = soft_limit(RLIMIT_DATA);
    if (addresses == unlimited && data == unlimited) {
        return threads;
    }
    const memory_in_use used = measure_memory();
    const std::uint64_t stack = thread_stack_size();
    return std::min({threads, threads_within(data, used.data, each, stack),
                     threads_within(addresses, used.addresses + arena_addresses, each,
                                    stack + arena_addresses)});
}

}  // namespace

unsigned available_cores() noexcept {
#if HUFFSTREAM_LINUX
    cpu_set_t allowed;
    if (::sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
        return static_cast<unsigned>(CPU_COUNT(&allowed));
    }
#endif
    return std::max(1U, std::thread::hardware_concurrency());
}

unsigned affordable_threads(std::uint64_t memory_per_thread) noexcept {
    const unsigned cores = available_cores();
    if (cores == 1) {
        return 1;
    }
    try {
        const std::uint64_t fit =
            threads_within_limits(std::max<std::uint64_t>(memory_per_thread, 1));
        return static_cast<unsigned>(std::clamp<std::uint64_t>(fit, 1, cores));
    } catch (const std::bad_alloc&) {
        return 1;
    }
}

}  // namespace huffstream::platform
