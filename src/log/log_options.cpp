#include "log/log_options.hpp"

#include <algorithm>
#include <utility>

#include "stream/settings.hpp"

namespace huffstream {

params log_options::fields::coding() const {
    constexpr std::chrono::hours longest_wait{24 * 365};
    if (std::min(flush_timeout, sync_interval).count() < 0 ||
        std::max(flush_timeout, sync_interval) > longest_wait) {
        throw error(errc::invalid_argument,
                    "the flush timeout and the sync interval must be from 0 to a year");
    }
    params result = stream::resolve({.level = level, .threads = threads.value_or(0)});
    if (!threads) {
        result.threads = std::min(result.threads, 2U);  // a third would pass 64 MiB of memory
    }
    // Any log shrinks this much, so that a frame fits a file.
    constexpr std::uint64_t least_ratio = 4;
    if (rotation_size != 0 && rotation_size < result.block_size / least_ratio) {
        result.block_size = std::max<std::size_t>(rotation_size * least_ratio, min_block_size);
    }
    return result;
}

// A quarter of the time is left for coding and writing, and a tenth for syncing.

std::chrono::microseconds log_options::fields::flush_delay() const noexcept {
    return std::chrono::microseconds(std::min(flush_timeout, sync_interval)) * 3 / 4;
}

std::chrono::microseconds log_options::fields::sync_delay() const noexcept {
    return std::chrono::microseconds(sync_interval) * 9 / 10 - flush_delay();
}

log_options::log_options() : fields_(std::make_unique<fields>()) {}
log_options::log_options(const log_options& other)
    : fields_(std::make_unique<fields>(*other.fields_)) {}
log_options::~log_options() = default;

log_options& log_options::operator=(const log_options& other) {
    if (this != &other) {
        *fields_ = *other.fields_;
    }
    return *this;
}

const log_options::fields& log_options::get() const noexcept {
    return *fields_;
}

log_options& log_options::level(int level) {
    fields_->level = level;
    return *this;
}

log_options& log_options::threads(unsigned count) {
    fields_->threads = count;
    return *this;
}

log_options& log_options::flush_timeout(std::chrono::milliseconds timeout) {
    fields_->flush_timeout = timeout;
    return *this;
}

log_options& log_options::sync_interval(std::chrono::milliseconds interval) {
    fields_->sync_interval = interval;
    return *this;
}

log_options& log_options::rotate_every(rotation_period period) {
    fields_->period = period;
    return *this;
}

log_options& log_options::rotate_at(std::uint64_t size) {
    fields_->rotation_size = size;
    return *this;
}

log_options& log_options::max_files(std::uint64_t count) {
    fields_->max_files = count;
    return *this;
}

log_options& log_options::compact(bool enabled) {
    fields_->compacts = enabled;
    return *this;
}

log_options& log_options::permissions_from(int descriptor) {
    fields_->source = descriptor;
    return *this;
}

log_options& log_options::on_notice(notice_handler handler) {
    fields_->notify = std::move(handler);
    return *this;
}

log_options& log_options::keep_waiting(std::function<bool()> go_on) {
    fields_->keep_waiting = std::move(go_on);
    return *this;
}

}  // namespace huffstream
