#pragma once

// What signals do to a command. Normally a deadly one removes the temporary files and kills the
// process. While a `deferred_stop` lives, SIGTERM, SIGINT and SIGHUP only ask the reading loop to
// stop. The library leaves its program's signals alone, and only blocks them in its own threads.

#include <csignal>

namespace huffstream::platform {

/// A thread that starts meanwhile leaves the program's signals to the program's own threads. It
/// still takes those that it causes itself, as a write to a closed pipe does.
class outside_signals_blocked {
public:
    outside_signals_blocked() noexcept;
    outside_signals_blocked(const outside_signals_blocked&) = delete;
    outside_signals_blocked& operator=(const outside_signals_blocked&) = delete;
    ~outside_signals_blocked();

private:
    sigset_t previous_{};
};

/// Makes a write beyond `ulimit -f` an error in place of a signal, in this thread and those that it
/// starts.
void block_size_limit_signal() noexcept;

}  // namespace huffstream::platform

namespace huffstream::platform::signals {

/// Call once, before any thread starts. A signal that was ignored at the start, as nohup does,
/// stays ignored. `before_death`, which may be null, runs in a signal handler.
void install(void (*before_death)() noexcept);

/// Once a stop has been asked for, later signals stay deferred for good: `timeout` and systemd
/// send two in a row.
class deferred_stop {
public:
    deferred_stop() noexcept;
    deferred_stop(const deferred_stop&) = delete;
    deferred_stop& operator=(const deferred_stop&) = delete;
    ~deferred_stop();
};

/// The signal that asked for a stop, or 0.
int stop_signal() noexcept;

/// For a command that must outlast the program that feeds it. After this, SIGTERM and SIGINT only
/// count as requests to stop, SIGHUP and SIGUSR1 as requests to reopen, and each calls `wake`.
void count_requests() noexcept;

/// Signals that come within a moment count as one: `timeout` and systemd send two in a row.
unsigned stop_requests() noexcept;

/// Whether there has been one since the last call.
bool take_reopen_request() noexcept;

/// Marks a write that a stalled reader could block for ever. If a stop has been asked for and one
/// such write lasts for some seconds, the signal kills the process after all.
class blocking_write {
public:
    blocking_write() noexcept;
    blocking_write(const blocking_write&) = delete;
    blocking_write& operator=(const blocking_write&) = delete;
    ~blocking_write();
};

/// Readable after a deferred signal or `wake`, until `clear_wake`. Polling it beside the input
/// closes the gap between testing a flag and going to sleep.
int wake_descriptor() noexcept;
void wake() noexcept;
void clear_wake() noexcept;

/// Dies of the signal, so that the parent sees the true cause.
[[noreturn]] void die_of(int signal) noexcept;

/// Dies of SIGPIPE, which tar and shells pass over in silence; exits with `status` if that was
/// ignored.
[[noreturn]] void die_of_closed_pipe(int status) noexcept;

}  // namespace huffstream::platform::signals
