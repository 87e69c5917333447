#pragma once

// The processors and the memory that the process may use.

#include <cstdint>
#include <limits>
#include <string>

namespace huffstream::platform {

inline constexpr std::uint64_t unlimited = std::numeric_limits<std::uint64_t>::max();

/// The processors that this process may run on.
unsigned available_cores() noexcept;

/// What the process's control groups, and those above them, allow.
struct group_limits {
    /// The CPU quota, in processors, rounded up.
    std::uint64_t cores = unlimited;
    /// The bytes that are left, counting cached files as free.
    std::uint64_t memory = unlimited;
};

/// Reads them from the /proc and /sys under `root`. Only Linux has any.
group_limits read_group_limits(const std::string& root = "");

/// How many threads, the caller's included, fit the processors, the CPU quota and every limit on
/// memory, if each allocates `memory_per_thread` bytes. At least 1.
unsigned affordable_threads(std::uint64_t memory_per_thread) noexcept;

}  // namespace huffstream::platform
