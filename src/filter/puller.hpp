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
#include "filter/piece_queue.hpp"

namespace huffstream::filter {

/// A stream that is read through a filter.
///
/// A read never crosses the end of a piece of the coder's output, and the piece stays until the
/// next is needed. So whatever Boost has buffered, and drops when it seeks, is still here.
class puller {
public:
    puller(detail::direction way, const params& settings, const filter_options& options);

    std::streamsize read(detail::neighbour& source, std::span<std::byte> out);
    std::uint64_t seek(detail::neighbour& source, std::streamoff offset,
                       std::ios_base::seekdir from);

private:
    enum class outcome : std::uint8_t { advanced, would_block, ended };

    /// One reading of the source from its start.
    struct pass {
        pass(detail::direction way, const params& settings);

        [[nodiscard]] std::uint64_t end() const noexcept { return start + current.size(); }

        piece_queue queue;
        piece_queue::piece current;
        /// The position of `current`.
        std::uint64_t start = 0;
        /// Of the source's bytes.
        std::streamsize consumed = 0;
        bool source_ended = false;
        /// Waits here until the pieces before it have been read.
        std::exception_ptr fault;
        /// Last, so that its workers stop before the queue goes.
        coder engine;
    };

    outcome advance(detail::neighbour& source);
    bool feed(detail::neighbour& source);
    std::uint64_t find_size(detail::neighbour& source);
    void restart(detail::neighbour& source);

    detail::direction direction_;
    params settings_;
    std::chrono::milliseconds timeout_;
    std::uint64_t position_ = 0;
    unsigned reads_without_room_ = 0;
    std::optional<pass> pass_;
};

}  // namespace huffstream::filter
