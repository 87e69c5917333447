#pragma once

#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <mutex>
#include <vector>

#include "frame/header.hpp"

namespace huffstream::logs {

using clock = std::chrono::steady_clock;
inline constexpr clock::time_point never = clock::time_point::max();

/// Asked now and then during a wait, which ends if it returns false. Empty means for ever.
using wait_condition = std::function<bool()>;

/// The frames that wait for the file, and all else that callers and the keeper tell each other.
class backlog {
public:
    struct entry {
        enum class type : std::uint8_t { frame, reopen, rotate };

        type kind = type::frame;
        frame::header fields{};
        /// The whole frame.
        std::vector<std::uint8_t> bytes{};
    };

    /// Never waits, since the keeper itself may be the one who codes a frame.
    void push(entry next);

    // For callers. Those that return a bool give false at once while the keeper is stalled.

    void wait_for_room(const wait_condition& go_on);
    /// Waits, briefly, while small frames come faster than compaction removes them.
    void wait_for_compaction();
    [[nodiscard]] bool wait_until_written(const wait_condition& go_on);
    [[nodiscard]] bool wait_until_synced(const wait_condition& go_on);
    /// Returns false if `go_on` ended the wait.
    [[nodiscard]] bool wait_until_closed(const wait_condition& go_on);
    [[nodiscard]] bool is_stalled() const;

    // For the keeper.

    /// Null if nothing waits. It lasts until `pop`.
    [[nodiscard]] entry* front();
    entry pop();
    /// Copies of the skippable frames that wait.
    [[nodiscard]] std::vector<entry> skippable_frames() const;
    /// How many entries have been popped.
    [[nodiscard]] std::uint64_t written() const;
    /// Whether a caller waits for a sync that can start now.
    [[nodiscard]] bool is_sync_wanted() const;

    void set_synced(std::uint64_t count, bool succeeded);
    void set_stalled(bool stalled);
    void set_compaction_behind(bool behind);
    void set_closed();

    /// Returns at `time`, or after a `push` or a `wake` since it last returned.
    void sleep_until(clock::time_point time);
    void wake();

private:
    using lock_type = std::unique_lock<std::mutex>;

    template <class Predicate>
    bool wait(lock_type& lock, const wait_condition& go_on, const Predicate& is_over);
    void wake(lock_type& lock);
    void set(bool& flag, bool value);

    mutable std::mutex mutex_;
    std::condition_variable keeper_waits_;
    std::condition_variable callers_wait_;
    std::deque<entry> entries_;
    std::size_t memory_ = 0;
    /// When the front entry got there.
    clock::time_point last_progress_;
    std::uint64_t written_ = 0;
    std::uint64_t synced_ = 0;
    std::uint64_t sync_wanted_ = 0;
    bool has_sync_failed_ = false;
    bool is_stalled_ = false;
    bool is_compaction_behind_ = false;
    bool is_closed_ = false;
    bool is_awake_ = false;
};

}  // namespace huffstream::logs
