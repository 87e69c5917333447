#pragma once

#include <cstddef>
#include <deque>
#include <mutex>
#include <span>
#include <utility>
#include <vector>

namespace huffstream::filter {

/// Holds a coder's output, which may come from a worker at any time, until the filter's own thread
/// wants it. It never makes the coder wait: the filter bounds it by emptying it between frames.
class output_queue {
public:
    using buffer = std::vector<std::byte>;

    void push(std::span<const std::byte> bytes) {
        buffer copy = take_spare();
        copy.assign(bytes.begin(), bytes.end());
        const std::scoped_lock lock(mutex_);
        ready_.push_back(std::move(copy));
    }

    /// Replaces `current`, whose memory is used again, with the next buffer, if there is one.
    bool pop(buffer& current) {
        const std::scoped_lock lock(mutex_);
        if (ready_.empty()) {
            return false;
        }
        spare_.push_back(std::exchange(current, std::move(ready_.front())));
        ready_.pop_front();
        return true;
    }

private:
    buffer take_spare() {
        const std::scoped_lock lock(mutex_);
        buffer taken;
        if (!spare_.empty()) {
            taken.swap(spare_.back());
            spare_.pop_back();
        }
        return taken;
    }

    std::mutex mutex_;
    std::deque<buffer> ready_;
    std::vector<buffer> spare_;
};

}  // namespace huffstream::filter
