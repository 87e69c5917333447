#pragma once

#include <cstddef>
#include <span>

#include "cli/io/descriptor.hpp"

namespace huffstream::cli {

/// Writes to a pipe by way of a private one. Linux locks a pipe while it copies, so its writer and
/// reader take turns; this copies without that lock and then moves the pages over. They are the
/// kernel's own pages, so unlike with vmsplice no later change of ours can reach the reader.
class pipe_relay {
public:
    pipe_relay() noexcept;

    /// Returns the bytes that did not arrive, for an ordinary write to send or to find the cause.
    /// After one failure it sends no more.
    [[nodiscard]] std::span<const std::byte> send(int pipe,
                                                  std::span<const std::byte> bytes) noexcept;

private:
    descriptor read_end_;
    descriptor write_end_;
};

}  // namespace huffstream::cli
