#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>

#include <huffstream/archive.hpp>

#include "base/bytes.hpp"

namespace huffstream::archives {

/// Where an archive's bytes come from: a file, which has a size, or a pipe, which has none and is
/// read once, in order.
struct input {
    positioned_source read;
    /// The size as it is now. Empty for a pipe.
    std::function<std::uint64_t()> size;

    [[nodiscard]] bool seekable() const noexcept { return static_cast<bool>(size); }

    /// `read`, with its answer checked.
    [[nodiscard]] std::size_t read_some(std::uint64_t position, byte_span out) const;

    /// Fills `out` from a file. One that has shrunk meanwhile is `errc::truncated`.
    void read_exactly(std::uint64_t position, byte_span out) const;
};

/// The error for a file that stops at `position`, short of the size that it had.
error shrunk(std::uint64_t position);

/// Borrows a descriptor. A regular file or a disk is read from its present offset on, without
/// moving that; anything else is a pipe. Failures are `errc::io`.
input descriptor_input(int number);

/// Opens a file, which stays open as long as a copy of the result lives. A path that cannot seek
/// is `errc::invalid_argument`.
input file_input(const std::string& path);

/// Borrows memory.
input memory_input(std::span<const std::byte> bytes);

/// Borrows a file for one thread, and reads it in bulk wherever small reads crowd together, as
/// among tiny frames. It may miss changes to the file.
input bulk_input(const input& file);

input pipe_input(sequential_source source);

}  // namespace huffstream::archives
