#include "kernels/select.hpp"

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <string>
#include <vector>

#include <huffstream/error.hpp>

namespace huffstream::kernels {
namespace {

std::atomic<const kernel*> chosen{nullptr};

std::vector<const kernel*> detect() {
    std::vector<const kernel*> found;
#if defined(__x86_64__)
    // The features that cmake/objects.cmake compiles for. The check covers the system's support.
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
        __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt")) {
        if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
            __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") &&
            __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512vbmi2") &&
            __builtin_cpu_supports("avx512vpopcntdq") && __builtin_cpu_supports("avx512bitalg") &&
            __builtin_cpu_supports("gfni")) {
            found.push_back(&avx512);
        }
        found.push_back(&avx2);
    }
    if (__builtin_cpu_supports("ssse3") && __builtin_cpu_supports("sse4.1") &&
        __builtin_cpu_supports("popcnt")) {
        found.push_back(&ssse3);
    }
#elif defined(__aarch64__)
    found.push_back(&neon);
#endif
    found.push_back(&portable);
    return found;
}

}  // namespace

std::span<const kernel* const> available() {
    // Never destroyed: a caller's static object may compress in its destructor.
    static const auto* const found = new std::vector<const kernel*>(detect());
    return *found;
}

const kernel& named(std::string_view name) {
    std::string choices;
    for (const kernel* candidate : available()) {
        if (name == candidate->name) {
            return *candidate;
        }
        choices += (choices.empty() ? "" : ", ") + std::string(candidate->name);
    }
    std::string shown(name);
    std::replace_if(
        shown.begin(), shown.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
    throw error(errc::invalid_argument, "HUFFSTREAM_KERNEL: this processor has no kernel '" +
                                            shown + "'; it has " + choices);
}

const kernel& active() {
    const kernel* choice = chosen.load(std::memory_order_relaxed);
    if (choice == nullptr) {
        const char* const forced = std::getenv("HUFFSTREAM_KERNEL");
        choice = forced != nullptr && *forced != '\0' ? &named(forced) : available().front();
        chosen.store(choice, std::memory_order_relaxed);
    }
    return *choice;
}

scoped_choice::scoped_choice(const kernel& choice) noexcept : previous_(chosen.exchange(&choice)) {}

scoped_choice::~scoped_choice() {
    chosen.store(previous_);
}

}  // namespace huffstream::kernels
