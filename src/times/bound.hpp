#pragma once

#include <compare>
#include <cstdint>
#include <string_view>

namespace huffstream::times {

struct moment {
    std::int64_t seconds = 0;
    std::uint32_t nanoseconds = 0;

    // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the 0 that the compiler compares with
    auto operator<=>(const moment&) const = default;
    [[nodiscard]] moment later_by(std::int64_t more) const noexcept {
        return {seconds + more, nanoseconds};
    }
};

/// One end of a range.
struct bound {
    /// From 1970: in UTC for an instant, and otherwise on the log's own clock.
    moment time;
    bool is_instant = false;
    /// Counted back from now, so its year says nothing of the log's.
    bool is_relative = false;

    /// A time on the log's clock is taken for local time.
    [[nodiscard]] moment as_instant() const noexcept;
};

/// Reads a TIME as users write it, or throws `errc::invalid_argument`.
bound parse_bound(std::string_view text, moment now);

}  // namespace huffstream::times
