#pragma once

#include <chrono>
#include <cstddef>
#include <span>

#include <huffstream/detail/filter_core.hpp>

#include "filter/link_buffer.hpp"
#include "filter/retry_timer.hpp"

namespace huffstream::filter {

/// Gets bytes into a sink, whole and once each, or throws.
///
/// A file stream tells a failure from a short write only through errno, and trying again could
/// write bytes twice. So a call is repeated only if errno says that it would have blocked, or
/// says nothing.
class sink_writer {
public:
    explicit sink_writer(std::chrono::milliseconds timeout) noexcept : timeout_(timeout) {}

    void write(detail::any_device& destination, std::span<const std::byte> bytes);

    /// Flushes the sink, if it has been written to since the last time.
    void flush(detail::any_device& destination);

private:
    void examine(detail::any_device& destination);
    std::ptrdiff_t flush_once(detail::any_device& destination);
    void wait_for_room(retry_timer& retries);
    [[nodiscard]] bool is_failure(int cause) const noexcept;
    [[noreturn]] void fail(int cause, const char* otherwise);

    std::chrono::milliseconds timeout_;
    bool examined_ = false;
    /// Whether the result of a flush means anything. Behind a filter that is not flushable, Boost
    /// says false every time.
    bool confirms_flushes_ = false;
    /// What the sink leaves in errno even when it works.
    int stray_errno_ = 0;
    bool unflushed_ = false;
    link_buffer link_;
};

}  // namespace huffstream::filter
