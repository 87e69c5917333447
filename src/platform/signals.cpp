#include <huffstream/platform/signals.hpp>

#include <pthread.h>
#include <unistd.h>

#include <atomic>
#include <cstdlib>
#include <ctime>

#include "platform/calls.hpp"

namespace huffstream::platform {

outside_signals_blocked::outside_signals_blocked() noexcept {
    sigset_t outside;
    sigfillset(&outside);
    for (const int own :
         {SIGPIPE, SIGXFSZ, SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGSYS, SIGTRAP, SIGPROF}) {
        sigdelset(&outside, own);
    }
    ::pthread_sigmask(SIG_BLOCK, &outside, &previous_);
}

outside_signals_blocked::~outside_signals_blocked() {
    ::pthread_sigmask(SIG_SETMASK, &previous_, nullptr);
}

void block_size_limit_signal() noexcept {
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, SIGXFSZ);
    ::pthread_sigmask(SIG_BLOCK, &only, nullptr);
}

}  // namespace huffstream::platform

namespace huffstream::platform::signals {
namespace {

constexpr unsigned stall_seconds = 3;

// Handlers may run on any thread, so all that they share is atomic or set before they are.
std::atomic<int> deferrals{0};
std::atomic<int> first_stop{0};
std::atomic<unsigned> write_count{0};  // of starts and ends, so odd during a write
std::atomic<unsigned> write_count_at_alarm{0};
std::atomic<unsigned> stops_requested{0};
std::atomic<std::int64_t> last_stop_milliseconds{0};
std::atomic<bool> is_reopen_requested{false};
std::array<int, 2> wake_pipe = {-1, -1};
bool pipe_signal_was_ignored = false;
void (*last_action)() noexcept = nullptr;

/// Returns what the signal did before.
struct sigaction handle(int signal, void (*handler)(int)) noexcept {
    struct sigaction action {};
    struct sigaction previous {};
    action.sa_handler = handler;
    action.sa_flags = SA_ONSTACK;
    sigemptyset(&action.sa_mask);
    ::sigaction(signal, &action, &previous);
    return previous;
}

/// Systems add deadly signals of their own, so this lists the others.
bool is_deadly(int signal) noexcept {
    switch (signal) {
        case SIGCHLD:
        case SIGCONT:
        case SIGSTOP:
        case SIGTSTP:
        case SIGTTIN:
        case SIGTTOU:
        case SIGURG:
        case SIGWINCH:
#ifndef __linux__
        case SIGIO:
#endif
#if defined(SIGINFO) && !defined(__linux__)
        case SIGINFO:
#endif
            return false;
        default:
            return true;
    }
}

int last_signal() noexcept {
#ifdef SIGRTMAX
    return std::max<int>(SIGRTMAX, NSIG - 1);
#else
    return NSIG - 1;
#endif
}

/// A handler needs a stack of its own when the signal comes because the usual one is full.
void provide_handler_stack() noexcept {
    static std::array<char, std::size_t{128} << 10> memory;
    stack_t stack{};
    if (::sigaltstack(nullptr, &stack) == 0 && (stack.ss_flags & SS_DISABLE) != 0) {
        stack.ss_sp = memory.data();
        stack.ss_size = memory.size();
        stack.ss_flags = 0;
        ::sigaltstack(&stack, nullptr);
    }
}

void watch_for_stall(int /*signal*/) {
    const unsigned count = write_count;
    if (write_count_at_alarm.exchange(count) == count && count % 2 == 1) {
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
        write_count_at_alarm = write_count.load();
        handle(SIGALRM, watch_for_stall);
        ::alarm(stall_seconds);
        wake();
    }
    errno = interrupted_errno;
}

void on_request(int signal) {
    constexpr std::int64_t same_request_milliseconds = 50;
    const int interrupted_errno = errno;
    if (signal == SIGTERM || signal == SIGINT) {
        timespec time{};
        ::clock_gettime(CLOCK_MONOTONIC, &time);
        const std::int64_t now = std::int64_t{time.tv_sec} * 1000 + time.tv_nsec / 1'000'000;
        if (stops_requested == 0 || now - last_stop_milliseconds > same_request_milliseconds) {
            last_stop_milliseconds = now;
            ++stops_requested;
        }
    } else {
        is_reopen_requested = true;
    }
    wake();
    errno = interrupted_errno;
}

}  // namespace

void install(void (*before_death)() noexcept) {
    static const private_pipe pipe = make_private_pipe();
    if (!pipe.read_end) {
        throw system_error("make a pipe", errno);
    }
    wake_pipe = {pipe.read_end.get(), pipe.write_end.get()};
    last_action = before_death;
    provide_handler_stack();

    // These two become errors of the write that caused them.
    pipe_signal_was_ignored = handle(SIGPIPE, SIG_IGN).sa_handler == SIG_IGN;
    handle(SIGXFSZ, SIG_IGN);

    // Setting a handler without asking first halves the calls. No signal arrives meanwhile.
    const outside_signals_blocked blocked;
    for (int signal = 1; signal <= last_signal(); ++signal) {
        if (is_deadly(signal) && signal != SIGKILL && signal != SIGPIPE && signal != SIGXFSZ) {
            const bool is_stop = signal == SIGTERM || signal == SIGINT || signal == SIGHUP;
            const struct sigaction previous = handle(signal, is_stop ? on_stop : die_of);
            // It was ignored, or a sanitizer or a profiler has it.
            if (previous.sa_handler != SIG_DFL) {
                ::sigaction(signal, &previous, nullptr);
            }
        }
    }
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

void count_requests() noexcept {
    sigset_t requests;
    sigemptyset(&requests);
    for (const int signal : {SIGTERM, SIGINT, SIGHUP, SIGUSR1}) {
        sigaddset(&requests, signal);
        struct sigaction previous {};
        ::sigaction(signal, nullptr, &previous);
        // Reopening harms nobody, so it works under nohup too.
        if (previous.sa_handler != SIG_IGN || signal == SIGHUP || signal == SIGUSR1) {
            handle(signal, on_request);
        }
    }
    // A server may start its children with its own mask.
    ::pthread_sigmask(SIG_UNBLOCK, &requests, nullptr);
}

unsigned stop_requests() noexcept {
    return stops_requested;
}

bool take_reopen_request() noexcept {
    return is_reopen_requested.exchange(false);
}

blocking_write::blocking_write() noexcept {
    ++write_count;
}

blocking_write::~blocking_write() {
    ++write_count;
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
    remove_temporary_files();
    if (last_action != nullptr) {
        last_action();
    }
    handle(signal, SIG_DFL);
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, signal);
    ::pthread_sigmask(SIG_UNBLOCK, &only, nullptr);
    std::raise(signal);
    std::_Exit(EXIT_FAILURE);  // a container's first process cannot kill itself
}

void die_of_closed_pipe(int status) noexcept {
    if (pipe_signal_was_ignored) {
        std::_Exit(status);
    }
    die_of(SIGPIPE);
}

}  // namespace huffstream::platform::signals
