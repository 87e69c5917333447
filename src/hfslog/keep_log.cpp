#include "keep_log.hpp"

#include <algorithm>
#include <optional>
#include <vector>

#include <huffstream/platform/attributes.hpp>
#include <huffstream/platform/names.hpp>
#include <huffstream/platform/pipes.hpp>
#include <huffstream/platform/signals.hpp>

#include "common/failure.hpp"
#include "common/messages.hpp"
#include "common/text.hpp"

namespace huffstream::hfslog {
namespace {

using clock = std::chrono::steady_clock;
namespace signals = platform::signals;

constexpr int input = platform::standard_input;
constexpr std::string_view input_name = "standard input";

/// As much as a busy pipe holds, and little enough to stay in the cache.
constexpr std::size_t read_size = std::size_t{512} << 10;

/// The first signal starts the stop timeout, and a second one ends it.
class stop_timer {
public:
    explicit stop_timer(std::chrono::milliseconds timeout) noexcept : timeout_(timeout) {}

    [[nodiscard]] clock::time_point deadline() {
        if (signals::stop_requests() > 0) {
            deadline_ = std::min(deadline_, clock::now() + timeout_);
        }
        return deadline_;
    }

    [[nodiscard]] bool is_over() {
        return signals::stop_requests() > 1 || deadline() <= clock::now();
    }

private:
    std::chrono::milliseconds timeout_;
    clock::time_point deadline_ = clock::time_point::max();
};

class reading {
public:
    explicit reading(log_writer& log)
        : log_(log), is_file_(platform::is_regular(platform::status_of(input))) {}

    void run(stop_timer& stop) {
        bool has_synced = false;
        while (!has_ended_ && !stop.is_over()) {
            if (signals::take_reopen_request()) {
                read_what_waits();
                log_.reopen();
            }
            // SIGKILL may follow, so what the program has said so far must be safe first.
            if (signals::stop_requests() > 0 && !std::exchange(has_synced, true)) {
                read_what_waits();
                log_.sync();
            }
            if (!has_ended_ && platform::wait_for_input(input, stop.deadline())) {
                read_once();
            }
        }
        read_what_waits();
    }

    /// A pipe's writer learns that we have gone. Nobody would learn of a file's unread bytes.
    [[nodiscard]] bool has_left_bytes() const {
        return !has_ended_ && (is_file_ || platform::bytes_waiting(input) > 0);
    }
    [[nodiscard]] bool has_ended() const noexcept { return has_ended_; }

private:
    void read_once() {
        const std::size_t size = platform::read_some(input, room_);
        platform::grow_busy_pipe(input, total_, total_ + size);
        total_ += size;
        has_ended_ = size == 0;
        log_.write(std::span(room_).first(size));
    }

    /// In bounded time, even if the program never pauses.
    void read_what_waits() {
        const std::uint64_t end = total_ + (is_file_ ? 0 : platform::bytes_waiting(input));
        while (!has_ended_ && total_ < end) {
            read_once();
        }
        if (!has_ended_ && platform::wait_readable(input, {})) {
            read_once();  // which may be the end
        }
    }

    log_writer& log_;
    bool is_file_;
    std::vector<std::byte> room_ = std::vector<std::byte>(read_size);
    std::uint64_t total_ = 0;
    bool has_ended_ = false;
};

/// A reader of our messages that has stalled must not stop the log.
bool can_say() noexcept {
    return platform::wait_writable(platform::standard_error, std::chrono::milliseconds(100));
}

void check_input(const std::string& path, const std::string& name) {
    const platform::file_status source = platform::status_of(input);
    const auto archive = platform::status_at(path);
    if (!archive || !platform::is_regular(*archive) || !platform::is_regular(source)) {
        return;
    }
    if (platform::is_same_file(source, *archive)) {
        throw cli::failure(name, "the input and the output are the same file");
    }
    if (platform::is_more_readable(platform::open_for_reading(path).get(), input)) {
        throw cli::failure(name,
                           "more users may read it than the input, so nothing was added; "
                           "a pipe is not held to that");
    }
}

}  // namespace

void keep_log(const options& settings) {
    const std::string name = cli::printable(settings.file);
    stop_timer stop(settings.stop_timeout);
    log_options how = settings.log;
    how.permissions_from(input)
        .keep_waiting([&] { return !stop.is_over(); })
        .on_notice([&](notice_level level, const std::string& message) {
            if ((level == notice_level::warning || !settings.is_quiet) && can_say()) {
                cli::say(name, cli::printable(message));
            }
        });
    std::optional<cli::failure> unread;
    try {
        check_input(settings.file, name);
        log_writer log(settings.file, how);
        try {
            reading lines(log);
            lines.run(stop);
            if (lines.has_left_bytes()) {
                unread.emplace(input_name, "stopped by a signal, with bytes still unread");
            } else if (!lines.has_ended() && !settings.is_quiet && can_say()) {
                cli::say(name, "stopped by a signal, before the input had ended");
            }
        } catch (const platform::system_error& problem) {
            unread.emplace(input_name, problem.what());
        }
        log.close();
    } catch (const error& problem) {
        throw cli::failure(name, cli::printable(problem.what()));
    }
    if (unread) {
        throw cli::failure(*unread);
    }
}

}  // namespace huffstream::hfslog
