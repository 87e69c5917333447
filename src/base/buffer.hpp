#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <utility>

#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#endif

#include "base/bytes.hpp"

namespace huffstream {

/// Reusable memory, aligned to a cache line. Unlike a vector's it is not cleared, so pages that
/// are never used cost neither time nor memory.
class buffer {
public:
    /// Returns `size` bytes. If that needs more memory, the old contents are gone.
    byte_span room(std::size_t size) {
        if (size > capacity_) {
            // Doubling keeps slowly growing requests from allocating each time.
            const std::size_t capacity = std::max(size, std::min(2 * capacity_, doubling_limit));
            bytes_.reset();
            capacity_ = 0;
            bytes_.reset(static_cast<std::uint8_t*>(::operator new(capacity, alignment)));
            capacity_ = capacity;
        }
#ifdef ASAN_POISON_MEMORY_REGION
        // Otherwise spare capacity would hide an overrun from AddressSanitizer.
        ASAN_UNPOISON_MEMORY_REGION(bytes_.get(), size);
        ASAN_POISON_MEMORY_REGION(bytes_.get() + size, capacity_ - size);
#endif
        return {bytes_.get(), size};
    }

    [[nodiscard]] std::uint8_t* data() const noexcept {
        return bytes_.get();
    }

    void swap(buffer& other) noexcept {
        bytes_.swap(other.bytes_);
        std::swap(capacity_, other.capacity_);
    }

private:
    static constexpr std::align_val_t alignment{64};
    /// Doubling stops at the largest block, since little ever needs more.
    static constexpr std::size_t doubling_limit = std::size_t{1} << 24;

    struct release {
        void operator()(std::uint8_t* bytes) const noexcept { ::operator delete(bytes, alignment); }
    };

    std::unique_ptr<std::uint8_t, release> bytes_;
    std::size_t capacity_ = 0;
};

}  // namespace huffstream
