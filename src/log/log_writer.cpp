#include <huffstream/log_writer.hpp>

#include <algorithm>
#include <mutex>
#include <utility>

#include "log/file_keeper.hpp"
#include "log/rescue.hpp"

namespace huffstream {

namespace {

/// How long `close` waits where nobody can be asked, as in a destructor.
constexpr std::chrono::seconds unattended_wait{5};

/// The writer whose notice handler is running on this thread.
thread_local const void* notifying_writer = nullptr;

}  // namespace

class log_writer::state {
public:
    state(const std::string& path, log_options::fields options)
        : options_(with_guarded_handler(std::move(options))),
          coding_(options_.coding()),
          lines_(coding_, options_.flush_delay(), queue_),
          keeper_(path, options_, coding_, lines_, queue_) {}

    void write(byte_view bytes) {
        // Room is checked again after each step, which keeps one huge write within the limit too.
        constexpr std::size_t step = std::size_t{1} << 20;
        const std::unique_lock lock = take_turn();
        check_open();
        while (!bytes.empty()) {
            const byte_view part = bytes.first(std::min(bytes.size(), step));
            queue_.wait_for_room(options_.keep_waiting);
            if (options_.flush_delay().count() == 0) {
                queue_.wait_for_compaction();
            }
            lines_.write(part, arrival());
            bytes = bytes.subspan(part.size());
        }
    }

    bool flush() { return code_everything() && queue_.wait_until_written(options_.keep_waiting); }
    bool sync() { return code_everything() && queue_.wait_until_synced(options_.keep_waiting); }

    void request(logs::backlog::entry::type what) {
        const std::unique_lock lock = take_turn();
        check_open();
        lines_.end_section();
        queue_.push({.kind = what});
    }

    void close(const logs::wait_condition& go_on) {
        const std::unique_lock lock = take_turn();
        if (std::exchange(is_closed_, true)) {
            return;
        }
        std::exception_ptr failure;
        try {
            lines_.flush();
            lines_.end_section();
            keeper_.request_close();
            static_cast<void>(queue_.wait_until_closed(go_on));
        } catch (...) {
            failure = std::current_exception();  // the frames before it must still be saved
        }
        keeper_.stop();
        if (const std::string fate = logs::rescue(queue_, keeper_.name().path()); !fate.empty()) {
            throw error(errc::io, keeper_.stall().value_or("cannot write") + "; " + fate);
        }
        if (failure) {
            std::rethrow_exception(failure);
        }
        if (keeper_.stall()) {
            throw error(errc::io, *keeper_.stall() + "; all lines are there, but no end frame");
        }
        if (keeper_.sync_failure()) {
            throw error(errc::io, *keeper_.sync_failure() + "; some lines may not be on the disk");
        }
    }

    void close() { close(options_.keep_waiting); }

    void close(std::chrono::milliseconds timeout) {
        close([&, start = logs::clock::now()] {
            return std::chrono::duration_cast<std::chrono::milliseconds>(logs::clock::now() -
                                                                         start) < timeout &&
                   (!options_.keep_waiting || options_.keep_waiting());
        });
    }

    ~state() {
        try {
            options_.keep_waiting = nullptr;  // what it refers to may be gone
            close(unattended_wait);
        } catch (const std::exception& problem) {
            keeper_.name().notify()(notice_level::warning, problem.what());
        }
    }

private:
    /// The handler runs on the keeper, which nothing must stop.
    [[nodiscard]] log_options::fields with_guarded_handler(log_options::fields options) const {
        if (options.notify) {
            options.notify = [this, handler = options.notify](notice_level level,
                                                              const std::string& message) {
                const void* const outer = std::exchange(notifying_writer, this);
                try {
                    handler(level, message);
                } catch (...) {  // there is nobody to throw it to
                }
                notifying_writer = outer;
            };
        }
        return options;
    }

    std::unique_lock<std::mutex> take_turn() {
        if (notifying_writer == this) {
            throw error(errc::invalid_argument, "a notice handler must not call its log writer");
        }
        return std::unique_lock(turn_);
    }

    void check_open() const {
        if (is_closed_) {
            throw error(errc::invalid_argument, "the log writer is already closed");
        }
    }

    /// Bytes that come right after the start have waited in a pipe while the file was opened.
    logs::clock::time_point arrival() {
        constexpr std::chrono::milliseconds right_after{10};
        const logs::clock::time_point now = logs::clock::now();
        return std::exchange(is_first_write_, false) && now - opened_ < right_after ? created_
                                                                                    : now;
    }

    /// A frame for each line would only use up the memory while the file takes none.
    bool code_everything() {
        const std::unique_lock lock = take_turn();
        check_open();
        if (queue_.is_stalled()) {
            return false;
        }
        queue_.wait_for_compaction();
        lines_.flush();
        return true;
    }

    log_options::fields options_;
    params coding_;
    logs::clock::time_point created_ = logs::clock::now();
    logs::backlog queue_;
    logs::line_coder lines_;
    logs::file_keeper keeper_;
    logs::clock::time_point opened_ = logs::clock::now();

    /// Held by a caller for all of one call. The keeper never takes it.
    std::mutex turn_;
    bool is_first_write_ = true;
    bool is_closed_ = false;
};

log_writer::log_writer(const std::string& path, const log_options& options)
    : state_(std::make_unique<state>(path, options.get())) {}

log_writer::log_writer(log_writer&& other) noexcept = default;
log_writer& log_writer::operator=(log_writer&& other) noexcept = default;
log_writer::~log_writer() = default;

void log_writer::write(std::span<const std::byte> bytes) {
    state_->write(as_numbers(bytes));
}

bool log_writer::flush() {
    return state_->flush();
}

bool log_writer::sync() {
    return state_->sync();
}

void log_writer::reopen() {
    state_->request(logs::backlog::entry::type::reopen);
}

void log_writer::rotate() {
    state_->request(logs::backlog::entry::type::rotate);
}

void log_writer::close() {
    state_->close();
}

void log_writer::close(std::chrono::milliseconds timeout) {
    state_->close(timeout);
}

}  // namespace huffstream
