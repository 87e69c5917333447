#include "cli/io/signals.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>

#include "cli/failure.hpp"
#include "cli/report/messages.hpp"

namespace huffstream::cli::signals {
namespace {

constexpr unsigned stall_seconds = 3;

// Handlers may run on any thread, so all that they share is atomic or set before they are.
std::atomic<const char*> temporary_path{nullptr};
std::atomic<int> deferrals{0};
std::atomic<int> first_stop{0};
std::atomic<unsigned> write_edges{0};  // odd during a write
std::atomic<unsigned> write_edges_at_alarm{0};
std::array<int, 2> wake_pipe = {-1, -1};
bool pipe_signal_was_ignored = false;

void handle(int signal, void (*handler)(int)) noexcept {
    struct sigaction action {};
    action.sa_handler = handler;
    sigemptyset(&action.sa_mask);
    ::sigaction(signal, &action, nullptr);
}

bool is_ignored(int signal) noexcept {
    struct sigaction action {};
    return ::sigaction(signal, nullptr, &action) == 0 && action.sa_handler == SIG_IGN;
}

void watch_for_stall(int /*signal*/) {
    const unsigned edges = write_edges;
    if (write_edges_at_alarm.exchange(edges) == edges && edges % 2 == 1) {
        die_of(first_stop);
    }
    ::alarm(stall_seconds);
}

void on_stop(int signal) {
    if (deferrals == 0 && first_stop == 0) {
        die_of(signal);
    }
    const int interrupted_errno = errno;
    if (int none = 0; first_stop.compare_exchange_strong(none, signal)) {
        write_edges_at_alarm = write_edges.load();
        handle(SIGALRM, watch_for_stall);
        ::alarm(stall_seconds);
        wake();
    }
    errno = interrupted_errno;
}

}  // namespace

void install() {
    if (::pipe2(wake_pipe.data(), O_NONBLOCK | O_CLOEXEC) != 0) {
        throw system_failure("signals", "make a pipe");
    }
    for (const int signal : {SIGTERM, SIGINT, SIGHUP}) {
        if (!is_ignored(signal)) {
            handle(signal, on_stop);
        }
    }
    for (const int signal : {SIGQUIT, SIGXCPU, SIGALRM, SIGUSR1, SIGUSR2}) {
        if (!is_ignored(signal)) {
            handle(signal, die_of);
        }
    }
    // These two become errors of the write that caused them.
    pipe_signal_was_ignored = is_ignored(SIGPIPE);
    handle(SIGPIPE, SIG_IGN);
    handle(SIGXFSZ, SIG_IGN);
}

void remove_on_death(const char* path) noexcept {
    temporary_path = path;
}

deferred_stop::deferred_stop() noexcept {
    ++deferrals;
}

deferred_stop::~deferred_stop() {
    --deferrals;
}

int stop_signal() noexcept {
    return first_stop;
}

blocking_write::blocking_write() noexcept {
    ++write_edges;
}

blocking_write::~blocking_write() {
    ++write_edges;
}

int wake_descriptor() noexcept {
    return wake_pipe[0];
}

void wake() noexcept {
    // If the pipe is full, the reader is awake already.
    [[maybe_unused]] const ssize_t size = ::write(wake_pipe[1], "", 1);
}

void clear_wake() noexcept {
    std::array<char, 64> bytes{};
    [[maybe_unused]] const ssize_t size = ::read(wake_pipe[0], bytes.data(), bytes.size());
}

void die_of(int signal) noexcept {
    if (const char* path = temporary_path) {
        ::unlink(path);
    }
    clear_status();
    handle(signal, SIG_DFL);
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, signal);
    ::pthread_sigmask(SIG_UNBLOCK, &only, nullptr);
    std::raise(signal);
    std::_Exit(EXIT_FAILURE);  // a container's first process cannot kill itself
}

void die_of_closed_pipe() noexcept {
    if (pipe_signal_was_ignored) {
        std::_Exit(EXIT_FAILURE);
    }
    die_of(SIGPIPE);
}

}  // namespace huffstream::cli::signals
