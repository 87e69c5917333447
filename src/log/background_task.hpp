#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <system_error>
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

    /// It must be idle. What `work` has captured is destroyed on its thread. If the system allows
    /// no more threads, the work is done here and now.
    void start(std::function<void()> work) {
        work_ = std::move(work);
        is_started_ = true;
        has_ended_ = false;
        try {
            thread_ = std::thread([this] { run(); });
        } catch (const std::system_error&) {
            run();
        }
    }

    [[nodiscard]] bool is_idle() const noexcept { return !is_started_; }
    [[nodiscard]] bool has_ended() const noexcept { return is_started_ && has_ended_; }

    /// Waits for the work, makes the task idle, and throws what the work threw.
    void collect() {
        wait();
        is_started_ = false;
        if (failure_) {
            std::rethrow_exception(std::exchange(failure_, nullptr));
        }
    }

private:
    void run() {
        try {
            work_();
        } catch (...) {
            failure_ = std::current_exception();
        }
        work_ = nullptr;
        has_ended_ = true;
        woken_->wake();
    }

    void wait() noexcept {
        if (thread_.joinable()) {
            thread_.join();
        }
    }

    backlog* woken_;
    std::function<void()> work_;
    bool is_started_ = false;
    std::atomic<bool> has_ended_{false};
    std::exception_ptr failure_;
    std::thread thread_;
};

}  // namespace huffstream::logs
