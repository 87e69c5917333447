#pragma once

#include <chrono>
#include <cstddef>
#include <span>

#include <huffstream/detail/filter_core.hpp>

#include "filter/link_buffer.hpp"

namespace huffstream::filter {

/// Gets bytes into a sink, whole and once each, or throws.
class outlet {
public:
    explicit outlet(std::chrono::milliseconds timeout) noexcept : timeout_(timeout) {}

    void write(detail::neighbour& destination, std::span<const std::byte> bytes);

    /// Flushes the sink, if it has been written to since the last time.
    void flush(detail::neighbour& destination);

private:
    std::chrono::milliseconds timeout_;
    bool unflushed_ = false;
    link_buffer link_;
};

}  // namespace huffstream::filter
