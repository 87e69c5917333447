#pragma once

#include <sys/resource.h>

#include <cstddef>

namespace huffstream::test {

/// Sanitizers reserve terabytes of addresses and bring their own `operator new`.
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define HUFFSTREAM_SANITIZED 1
#elif defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define HUFFSTREAM_SANITIZED 1
#endif
#endif

#ifdef HUFFSTREAM_SANITIZED
inline constexpr bool sanitized = true;
#else
inline constexpr bool sanitized = false;
#endif

/// While it lives, the process has 256 MiB of addresses, and what `new` hands out is counted.
class memory_watch {
public:
    memory_watch();
    memory_watch(const memory_watch&) = delete;
    memory_watch& operator=(const memory_watch&) = delete;
    ~memory_watch();

    /// The most bytes held at once, beyond those held at the start.
    [[nodiscard]] std::size_t peak() const;
    /// The bytes of all allocations together.
    [[nodiscard]] std::size_t total() const;

private:
    rlimit old_limit_{};
    std::size_t held_at_start_;
    std::size_t total_at_start_;
};

}  // namespace huffstream::test
