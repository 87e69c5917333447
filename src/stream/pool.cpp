#include "stream/pool.hpp"

#include <system_error>
#include <utility>

#include <huffstream/platform/signals.hpp>

namespace huffstream::stream {
namespace {

/// A smaller job is done before a sleeping thread has woken, and a smaller input before one has
/// started.
constexpr std::size_t smallest_job = std::size_t{16} << 10;
constexpr std::size_t smallest_input = std::size_t{1} << 20;
/// Larger jobs take long enough to hide the hand-over, so fewer of them are kept in flight.
constexpr std::size_t large_job = std::size_t{256} << 10;

template <class Action>
std::exception_ptr attempt(std::unique_lock<std::mutex>& lock, const Action& action) {
    std::exception_ptr failure;
    lock.unlock();
    try {
        action();
    } catch (...) {
        failure = std::current_exception();
    }
    lock.lock();
    return failure;
}

}  // namespace

pool::pool(unsigned threads, work_function work, deliver_function deliver)
    : threads_(threads),
      work_(std::move(work)),
      deliver_(std::move(deliver)),
      jobs_(slot_count(threads)) {
    for (std::size_t slot = jobs_.size(); slot-- > 0;) {
        free_slots_.push_back(slot);
    }
}

pool::~pool() {
    {
        const lock_type lock(mutex_);
        stopping_ = true;
    }
    work_waits_.notify_all();
    for (std::thread& worker : workers_) {
        worker.join();
    }
}

bool pool::wants(std::size_t size) noexcept {
    bytes_seen_ += size;
    return suits(size) && bytes_seen_ >= smallest_input;
}

bool pool::suits(std::size_t size) const noexcept {
    return threads_ > 1 && size >= smallest_job;
}

std::size_t pool::acquire(std::size_t size, bool uneven) {
    lock_type lock(mutex_);
    wait_for_room(lock, (size > large_job ? threads_ + (uneven ? 3 : 1) : jobs_.size()) - 1);
    acquired_slot_ = free_slots_.back();
    free_slots_.pop_back();
    return acquired_slot_;
}

void pool::submit() {
    lock_type lock(mutex_);
    job_at(submitted_++) = {acquired_slot_, false, nullptr};
    if (idle_workers_ != 0) {
        work_waits_.notify_one();
    } else if (workers_.size() + 1 < threads_) {
        start_worker();
    }
    // Two jobs in hand for each worker keep it from falling asleep while the caller works.
    while (submitted_ - started_ > 2 * workers_.size() && !failure_) {
        run_next(lock, 0);
    }
    if (failure_) {
        std::rethrow_exception(failure_);
    }
}

void pool::drain() {
    lock_type lock(mutex_);
    wait_for_room(lock, 0);
}

void pool::wait_for_room(lock_type& lock, std::size_t most_in_flight) {
    while (!failure_ && submitted_ - delivered_ > most_in_flight) {
        if (started_ != submitted_) {
            run_next(lock, 0);
        } else {
            delivered_one_.wait(lock);
        }
    }
    if (failure_) {
        std::rethrow_exception(failure_);
    }
}

void pool::start_worker() {
    const platform::outside_signals_blocked blocked;
    try {
        workers_.emplace_back(&pool::serve, this, static_cast<unsigned>(workers_.size() + 1));
    } catch (const std::system_error&) {
        // The system has no more threads to give. Those that run can do all the work.
        threads_ = static_cast<unsigned>(workers_.size() + 1);
    }
}

void pool::serve(unsigned thread) {
    lock_type lock(mutex_);
    while (!stopping_) {
        if (started_ != submitted_ && !failure_) {
            run_next(lock, thread);
        } else {
            ++idle_workers_;
            work_waits_.wait(lock);
            --idle_workers_;
        }
    }
}

void pool::run_next(lock_type& lock, unsigned thread) {
    job& mine = job_at(started_++);
    mine.failure = attempt(lock, [&] { work_(mine.slot, thread); });
    mine.done = true;
    if (!delivering_) {
        deliver_ready(lock);
    }
}

void pool::deliver_ready(lock_type& lock) {
    delivering_ = true;
    while (!failure_ && !stopping_ && delivered_ != started_ && job_at(delivered_).done) {
        const job& oldest = job_at(delivered_);
        failure_ = oldest.failure ? oldest.failure : attempt(lock, [&] { deliver_(oldest.slot); });
        free_slots_.push_back(oldest.slot);
        ++delivered_;
        delivered_one_.notify_one();
    }
    delivering_ = false;
}

}  // namespace huffstream::stream
