#pragma once

#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace huffstream::stream {

/// Runs jobs side by side and delivers them in order. A job lives in one of a fixed number of
/// slots, which are the owner's, so memory is bounded.
///
/// The caller counts as one of the threads: it works whenever enough jobs wait for the others.
/// Whoever finishes the oldest job delivers it, so none is held back while the caller is away.
/// The first job to throw, in order, ends all delivery, and the caller's next call rethrows it.
class pool {
public:
    using work_function = std::function<void(std::size_t slot, unsigned thread)>;
    using deliver_function = std::function<void(std::size_t slot)>;

    pool(unsigned threads, work_function work, deliver_function deliver);
    pool(const pool&) = delete;
    pool& operator=(const pool&) = delete;
    /// Waits for running jobs and drops the rest.
    ~pool();

    /// The most slots that `acquire` names.
    static std::size_t slot_count(unsigned threads) noexcept { return 4 * std::size_t{threads}; }

    /// Whether a job of this many plain bytes should go to the pool; if not, the caller drains it
    /// and does the job itself. Small jobs and small inputs are not worth a thread.
    [[nodiscard]] bool wants(std::size_t size) noexcept;

    /// The same for a job of an input that is known to be large.
    [[nodiscard]] bool suits(std::size_t size) const noexcept;

    /// Waits until a job of this many plain bytes may start, and returns its slot. `uneven` jobs,
    /// some of which take many times as long as others, get a longer queue, so that no thread runs
    /// dry.
    std::size_t acquire(std::size_t size, bool uneven = false);

    /// Starts the job in the slot last acquired.
    void submit();

    /// Waits until every job has been delivered.
    void drain();

private:
    struct job {
        std::size_t slot = 0;
        bool done = false;
        std::exception_ptr failure;
    };

    using lock_type = std::unique_lock<std::mutex>;

    job& job_at(std::uint64_t number) noexcept { return jobs_[number % jobs_.size()]; }
    void start_worker();
    void serve(unsigned thread);
    void run_next(lock_type& lock, unsigned thread);
    void deliver_ready(lock_type& lock);
    void wait_for_room(lock_type& lock, std::size_t most_in_flight);

    unsigned threads_;
    work_function work_;
    deliver_function deliver_;
    std::uint64_t bytes_seen_ = 0;
    std::size_t acquired_slot_ = 0;
    std::vector<std::thread> workers_;

    std::mutex mutex_;
    std::condition_variable work_waits_;
    std::condition_variable delivered_one_;
    std::vector<job> jobs_;
    /// The last freed is reused first, so that a slot that is not needed never gets memory.
    std::vector<std::size_t> free_slots_;
    std::uint64_t submitted_ = 0;
    std::uint64_t started_ = 0;
    std::uint64_t delivered_ = 0;
    unsigned idle_workers_ = 0;
    bool delivering_ = false;
    bool stopping_ = false;
    std::exception_ptr failure_;
};

}  // namespace huffstream::stream
