#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <vector>

#include <huffstream/huffstream.hpp>

#include "base/bytes.hpp"
#include "log/backlog.hpp"

namespace huffstream::logs {

/// Codes a log into frames for the backlog, each byte within `delay`. It ends blocks at lines' ends
/// where it can, so that a crash leaves no half line for the next run's first to join. Any thread
/// may call it.
class line_coder {
public:
    line_coder(const params& coding, std::chrono::microseconds delay, backlog& output);

    void write(byte_view bytes, clock::time_point arrival);

    /// When `flush_if_due` will have something to do.
    [[nodiscard]] clock::time_point due() const noexcept { return due_; }
    void flush_if_due();

    /// Codes everything, an unfinished line too.
    void flush();

    /// Codes the whole lines, and adds the records that are pending: a file is about to end.
    void end_section();

private:
    void add(byte_view bytes, clock::time_point arrival);
    void add_unfinished_line();
    void flush_due_bytes();
    void set_due();

    std::size_t block_size_;
    std::chrono::microseconds delay_;
    backlog* output_;
    std::atomic<clock::time_point> due_{never};

    std::mutex mutex_;
    std::vector<std::uint8_t> unfinished_line_;
    /// When the first byte of each came.
    clock::time_point line_arrival_;
    clock::time_point block_arrival_;
    encoder encoder_;
};

/// A sink for an encoder, which shows `take` each data and skippable frame.
sink listed_frames_to(std::function<void(const frame::header&, byte_view whole_frame)> take);

}  // namespace huffstream::logs
