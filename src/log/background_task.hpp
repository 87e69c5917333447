#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <thread>
#include <utility>

#include "log/backlog.hpp"

namespace huffstream::logs {

/// Slow work, one piece at a time, that must not hold up the keeper. Its end wakes the keeper.
class background_task {
public:
    explicit background_task(backlog& woken) noexcept : woken_(&woken) {}
    background_task(const background_task&) = delete;
    background_task& operator=(const background_task&) = delete;
    ~background_task() { wait(); }

    /// It must be idle. What `work` has captured is destroyed on its thread.
    void start(std::function<void()> work) {
        has_ended_ = false;
        thread_ = std::thread([this, work = std::move(work)]() mutable {
            try {
                work();
            } catch (...) {
                failure_ = std::current_exception();
            }
            work = nullptr;
            has_ended_ = true;
            woken_->wake();
        });
    }

    [[nodiscard]] bool is_idle() const noexcept { return !thread_.joinable(); }
    [[nodiscard]] bool has_ended() const noexcept { return !is_idle() && has_ended_; }

    /// Waits for the work, makes the task idle, and throws what the work threw.
    void collect() {
        wait();
        if (failure_) {
            std::rethrow_exception(std::exchange(failure_, nullptr));
        }
    }

private:
    void wait() noexcept {
        if (thread_.joinable()) {
            thread_.join();
        }
    }

    backlog* woken_;
    std::atomic<bool> has_ended_{false};
    std::exception_ptr failure_;
    std::thread thread_;
};

}  // namespace huffstream::logs
