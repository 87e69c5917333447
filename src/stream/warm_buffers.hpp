#pragma once

#include <algorithm>
#include <cstddef>
#include <mutex>
#include <vector>

#include "base/buffer.hpp"

namespace huffstream::stream {

/// Spare buffers that go back to the thread that last wrote them, in whose cache they still are.
/// There are never more than the most that were out at once, plus one for each thread.
class warm_buffers {
public:
    explicit warm_buffers(unsigned threads) noexcept : threads_(threads) {}

    [[nodiscard]] buffer take(unsigned thread) {
        const std::lock_guard lock(mutex_);
        const auto own = std::find_if(spares_.rbegin(), spares_.rend(),
                                      [&](const spare& one) { return one.thread == thread; });
        if (own == spares_.rend() && spares_.size() <= threads_) {
            return {};
        }
        const auto chosen = own == spares_.rend() ? spares_.begin() : std::prev(own.base());
        buffer taken = std::move(chosen->memory);
        spares_.erase(chosen);
        return taken;
    }

    /// Leaves `memory` empty.
    void give_back(buffer& memory, unsigned thread) {
        const std::lock_guard lock(mutex_);
        spares_.push_back({{}, thread});
        spares_.back().memory.swap(memory);
    }

private:
    struct spare {
        buffer memory;
        unsigned thread = 0;
    };

    unsigned threads_;
    std::mutex mutex_;
    std::vector<spare> spares_;
};

}  // namespace huffstream::stream
