#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include <huffstream/detail/filter_core.hpp>

#include "filter/coder.hpp"
#include "filter/output_queue.hpp"
#include "filter/sink_writer.hpp"

namespace huffstream::filter {

/// A stream that is written to a filter.
class write_side {
public:
    write_side(detail::direction way, const params& settings, const filter_options& options);

    void write(detail::any_device& destination, std::span<const std::byte> bytes);
    void flush(detail::any_device& destination);
    void finish(detail::any_device& destination);

    /// The bytes written so far.
    [[nodiscard]] std::uint64_t position() const noexcept { return position_; }

private:
    void receive(std::span<const std::byte> output);
    template <class Step>
    void run(detail::any_device& destination, Step step);
    void drain();

    bool threaded_;
    bool ignore_flushes_;
    std::uint64_t position_ = 0;
    /// The device of the current call.
    detail::any_device* destination_ = nullptr;
    sink_writer sink_;
    output_queue queue_;
    output_queue::buffer current_;
    /// Last, so that its workers stop before the queue goes.
    coder coder_;
};

}  // namespace huffstream::filter
