#include "trust/memory_watch.hpp"

#include <malloc.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <new>
#include <stdexcept>

namespace huffstream::test {
namespace {

std::atomic<std::size_t> held_bytes;
std::atomic<std::size_t> peak_bytes;
std::atomic<std::size_t> total_bytes;

[[maybe_unused]] void* take(std::size_t size, std::size_t alignment) {
    void* memory = nullptr;
    if (posix_memalign(&memory, alignment, std::max<std::size_t>(size, 1)) != 0) {
        throw std::bad_alloc();
    }
    const std::size_t given = malloc_usable_size(memory);
    total_bytes += given;
    const std::size_t held = held_bytes += given;
    if (held > peak_bytes) {
        peak_bytes = held;
    }
    return memory;
}

[[maybe_unused]] void give_back(void* memory) noexcept {
    held_bytes -= malloc_usable_size(memory);
    std::free(memory);
}

}  // namespace

memory_watch::memory_watch() : held_at_start_(held_bytes), total_at_start_(total_bytes) {
    peak_bytes = held_at_start_;
    getrlimit(RLIMIT_AS, &old_limit_);
    const rlimit capped = {std::min<rlim_t>(256 << 20, old_limit_.rlim_cur), old_limit_.rlim_max};
    if (setrlimit(RLIMIT_AS, &capped) != 0) {
        throw std::runtime_error("cannot limit the address space");
    }
}

memory_watch::~memory_watch() {
    setrlimit(RLIMIT_AS, &old_limit_);
}

std::size_t memory_watch::peak() const {
    return peak_bytes - held_at_start_;
}

std::size_t memory_watch::total() const {
    return total_bytes - total_at_start_;
}

}  // namespace huffstream::test

// The standard library's other forms call these.
#ifndef HUFFSTREAM_SANITIZED

void* operator new(std::size_t size) {
    return huffstream::test::take(size, alignof(std::max_align_t));
}

void* operator new(std::size_t size, std::align_val_t alignment) {
    return huffstream::test::take(size, static_cast<std::size_t>(alignment));
}

void operator delete(void* memory) noexcept {
    huffstream::test::give_back(memory);
}

void operator delete(void* memory, std::size_t) noexcept {
    huffstream::test::give_back(memory);
}

void operator delete(void* memory, std::align_val_t) noexcept {
    huffstream::test::give_back(memory);
}

#endif
