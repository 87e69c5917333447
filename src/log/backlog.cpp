#include "log/backlog.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace huffstream::logs {
namespace {

/// A disk that merely sets the pace holds the program back, as a plain file would. Only one that
/// fails or hangs is worth more memory.
constexpr std::size_t healthy_backlog = std::size_t{4} << 20;
constexpr std::size_t stalled_backlog = std::size_t{64} << 20;
constexpr std::chrono::milliseconds hanging_write{500};

constexpr std::chrono::milliseconds asking_interval{100};
constexpr std::chrono::seconds longest_wait_for_compaction{1};

std::size_t memory_of(const backlog::entry& waiting) noexcept {
    return sizeof waiting + waiting.bytes.capacity();
}

}  // namespace

void backlog::push(entry next) {
    lock_type lock(mutex_);
    if (entries_.empty()) {
        last_progress_ = clock::now();
    }
    entries_.push_back(std::move(next));
    memory_ += memory_of(entries_.back());
    wake(lock);
}

template <class Predicate>
bool backlog::wait(lock_type& lock, const wait_condition& go_on, const Predicate& is_over) {
    while (!callers_wait_.wait_for(lock, asking_interval, is_over)) {
        lock.unlock();
        const bool goes_on = !go_on || go_on();
        lock.lock();
        if (!goes_on) {
            return false;
        }
    }
    return true;
}

void backlog::wait_for_room(const wait_condition& go_on) {
    lock_type lock(mutex_);
    wait(lock, go_on, [&] {
        return is_closed_ || memory_ < healthy_backlog ||
               (memory_ < stalled_backlog &&
                (is_stalled_ || clock::now() - last_progress_ > hanging_write));
    });
}

void backlog::wait_for_compaction() {
    lock_type lock(mutex_);
    if (is_compaction_behind_) {
        callers_wait_.wait_for(lock, longest_wait_for_compaction,
                               [&] { return !is_compaction_behind_; });
    }
}

bool backlog::wait_until_written(const wait_condition& go_on) {
    lock_type lock(mutex_);
    const std::uint64_t count = written_ + entries_.size();
    wait(lock, go_on, [&] { return written_ >= count || is_stalled_ || is_closed_; });
    return written_ >= count;
}

bool backlog::wait_until_synced(const wait_condition& go_on) {
    lock_type lock(mutex_);
    const std::uint64_t count = sync_wanted_ = written_ + entries_.size();
    wake(lock);
    lock.lock();
    wait(lock, go_on,
         [&] { return synced_ >= count || (is_stalled_ && written_ < count) || is_closed_; });
    return synced_ >= count && !has_sync_failed_;
}

bool backlog::wait_until_closed(const wait_condition& go_on) {
    lock_type lock(mutex_);
    return wait(lock, go_on, [&] { return is_closed_; });
}

bool backlog::is_stalled() const {
    const lock_type lock(mutex_);
    return is_stalled_;
}

backlog::entry* backlog::front() {
    const lock_type lock(mutex_);
    return entries_.empty() ? nullptr : &entries_.front();
}

backlog::entry backlog::pop() {
    lock_type lock(mutex_);
    memory_ -= std::min(memory_, memory_of(entries_.front()));
    entry done = std::move(entries_.front());
    entries_.pop_front();
    if (entries_.empty()) {
        memory_ = 0;  // the keeper may have changed an entry's size
    }
    ++written_;
    last_progress_ = clock::now();
    lock.unlock();
    callers_wait_.notify_all();
    return done;
}

std::vector<backlog::entry> backlog::skippable_frames() const {
    const lock_type lock(mutex_);
    std::vector<entry> found;
    std::copy_if(
        entries_.begin(), entries_.end(), std::back_inserter(found),
        [](const entry& each) { return each.fields.kind >= frame::kind::first_skippable; });
    return found;
}

std::uint64_t backlog::written() const {
    const lock_type lock(mutex_);
    return written_;
}

bool backlog::is_sync_wanted() const {
    const lock_type lock(mutex_);
    return sync_wanted_ > synced_ && written_ > synced_;
}

void backlog::set_synced(std::uint64_t count, bool succeeded) {
    const lock_type lock(mutex_);
    synced_ = count;
    has_sync_failed_ = has_sync_failed_ || !succeeded;
    callers_wait_.notify_all();
}

void backlog::set(bool& flag, bool value) {
    const lock_type lock(mutex_);
    if (std::exchange(flag, value) != value) {
        callers_wait_.notify_all();
    }
}

void backlog::set_stalled(bool stalled) {
    set(is_stalled_, stalled);
}

void backlog::set_compaction_behind(bool behind) {
    set(is_compaction_behind_, behind);
}

void backlog::set_closed() {
    set(is_closed_, true);
}

void backlog::sleep_until(clock::time_point time) {
    lock_type lock(mutex_);
    keeper_waits_.wait_until(lock, time, [&] { return is_awake_; });
    is_awake_ = false;
}

void backlog::wake() {
    lock_type lock(mutex_);
    wake(lock);
}

void backlog::wake(lock_type& lock) {
    is_awake_ = true;
    lock.unlock();
    keeper_waits_.notify_one();
}

}  // namespace huffstream::logs
