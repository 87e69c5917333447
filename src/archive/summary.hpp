#pragma once

#include <cstdint>

#include <huffstream/error.hpp>

namespace huffstream::archives {

/// How an archive stops.
enum class ending : std::uint8_t {
    finished,  ///< With an end frame, and perhaps zeros.
    open,      ///< After a whole frame, as it does while it is being written.
    torn,      ///< Inside a frame, or in zeros where a frame should be.
};

/// The sums over an archive's whole frames.
struct summary {
    std::uint64_t streams = 0;
    /// Apart from index and end frames.
    std::uint64_t frames = 0;
    std::uint64_t newlines = 0;
    std::uint64_t plain_size = 0;
    /// All of the input.
    std::uint64_t archive_size = 0;
    /// The input up to the end of the last whole frame.
    std::uint64_t whole_size = 0;
    /// The zeros at the end of the input, after any frame or part of one.
    std::uint64_t padding = 0;
    ending end = ending::finished;

    [[nodiscard]] bool finished() const noexcept { return end == ending::finished; }

    /// The `errc::truncated` that describes an archive which is not finished.
    [[nodiscard]] error truncation() const;
};

}  // namespace huffstream::archives
