#pragma once

#include <chrono>
#include <cstdint>
#include <thread>

namespace huffstream::filter {

/// Paces the retries on a device that moves no bytes, and ends them.
class retry_timer {
public:
    explicit retry_timer(std::chrono::milliseconds timeout) noexcept : timeout_(timeout) {}

    void note_progress() noexcept { tries_ = 0; }

    /// Waits a little and returns true, or returns false once the time is up.
    bool wait() {
        if (++tries_ <= quick_tries) {
            since_ = clock::now();
            return true;
        }
        if (std::chrono::duration_cast<std::chrono::milliseconds>(clock::now() - since_) >=
            timeout_) {
            return false;
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
        return true;
    }

private:
    using clock = std::chrono::steady_clock;
    /// A device that merely returns 0 now and then should cost no sleep.
    static constexpr std::uint64_t quick_tries = 64;

    std::chrono::milliseconds timeout_;
    clock::time_point since_;
    std::uint64_t tries_ = 0;
};

}  // namespace huffstream::filter
