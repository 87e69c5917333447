#pragma once

// Pipes, and the sockets and terminals that behave like them.

#include <chrono>
#include <cstddef>
#include <span>

#include <huffstream/platform/file.hpp>

namespace huffstream::platform {

/// How many bytes wait to be read. 0 if the system cannot tell.
std::size_t bytes_waiting(int file) noexcept;

/// Whether a read would return at once. False at the deadline, which may be `time_point::max()`,
/// and after a deferred signal or `signals::wake`.
bool wait_for_input(int file, std::chrono::steady_clock::time_point deadline);

/// Whether a short write would return at once, now or within `timeout`.
bool wait_writable(int file, std::chrono::milliseconds timeout) noexcept;

/// Sleeps for `time`, or until a signal comes. Returns true, and early, if `output` has lost its
/// reader, of which a program with nothing to write would not otherwise learn.
bool wait_for_hangup(int output, std::chrono::milliseconds time) noexcept;

/// Writes to a pipe by way of a private one. Linux locks a pipe while it copies, so its writer and
/// reader take turns; this copies without that lock and then moves the pages over. They are the
/// kernel's own pages, so unlike with vmsplice no later change of ours can reach the reader.
class pipe_relay {
public:
    pipe_relay() noexcept;

    /// Returns the bytes that did not arrive, for an ordinary write to send or to find the cause.
    /// After one failure it sends no more. On other systems it leaves all to that write.
    [[nodiscard]] std::span<const std::byte> send(int pipe,
                                                  std::span<const std::byte> bytes) noexcept;

private:
    descriptor read_end_;
    descriptor write_end_;
};

}  // namespace huffstream::platform
