#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include <huffstream/detail/filter_core.hpp>

#include "filter/coder.hpp"
#include "filter/outlet.hpp"
#include "filter/piece_queue.hpp"

namespace huffstream::filter {

/// A stream that is written to a filter.
class pusher {
public:
    pusher(detail::direction way, const params& settings, const filter_options& options);

    void write(detail::neighbour& destination, std::span<const std::byte> bytes);
    void flush(detail::neighbour& destination);
    void finish(detail::neighbour& destination);

    /// The bytes written so far.
    [[nodiscard]] std::uint64_t position() const noexcept { return position_; }

private:
    void receive(std::span<const std::byte> output);
    template <class Step>
    void run(detail::neighbour& destination, Step step);
    void drain();

    bool threaded_;
    bool ignore_flushes_;
    std::uint64_t position_ = 0;
    /// That of the current call.
    detail::neighbour* destination_ = nullptr;
    outlet outlet_;
    piece_queue queue_;
    piece_queue::piece current_;
    /// Last, so that its workers stop before the queue goes.
    coder coder_;
};

}  // namespace huffstream::filter
