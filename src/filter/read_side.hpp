#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <ios>
#include <optional>
#include <span>

#include <huffstream/detail/filter_core.hpp>

#include "filter/coder.hpp"
#include "filter/output_queue.hpp"

namespace huffstream::filter {

/// A stream that is read through a filter.
///
/// A read never crosses the end of a buffer of the coder's output, and the buffer stays until the
/// next is needed. So whatever Boost has buffered, and drops when it seeks, is still here.
class read_side {
public:
    read_side(detail::direction way, const params& settings, const filter_options& options);

    std::streamsize read(detail::any_device& source, std::span<std::byte> out);
    std::uint64_t seek(detail::any_device& source, std::streamoff offset,
                       std::ios_base::seekdir from);

private:
    enum class outcome : std::uint8_t { advanced, would_block, ended };

    /// One reading of the source from its start.
    struct pass {
        pass(detail::direction way, const params& settings);

        [[nodiscard]] std::uint64_t end() const noexcept { return start + current.size(); }

        output_queue queue;
        output_queue::buffer current;
        /// The position of `current`.
        std::uint64_t start = 0;
        /// How many bytes have been read from the source.
        std::streamsize consumed = 0;
        bool source_ended = false;
        /// Waits here until the buffers before it have been read.
        std::exception_ptr fault;
        /// Last, so that its workers stop before the queue goes.
        coder engine;
    };

    outcome advance(detail::any_device& source);
    bool feed(detail::any_device& source);
    std::uint64_t find_size(detail::any_device& source);
    void restart(detail::any_device& source);

    detail::direction direction_;
    params settings_;
    std::chrono::milliseconds timeout_;
    std::uint64_t position_ = 0;
    unsigned reads_without_room_ = 0;
    std::optional<pass> pass_;
};

}  // namespace huffstream::filter
