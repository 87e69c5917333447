#pragma once

#include <optional>

#include <huffstream/time_range.hpp>

#include "stamps/record.hpp"
#include "times/bound.hpp"
#include "times/given_format.hpp"

namespace huffstream {

struct time_range::fields {
    times::moment now;
    std::optional<times::bound> since;
    std::optional<times::bound> until;
    std::optional<times::given_format> format;
};

}  // namespace huffstream

namespace huffstream::times {

/// A range on one of the scales that stamps count on.
struct interval {
    moment begin;
    moment end;
    /// Whether it runs past the end of a year or a day, and so is all but what lies between them.
    bool wraps = false;

    /// Whether it holds any time from `first` to `last`.
    [[nodiscard]] bool meets(moment first, moment last) const noexcept {
        return wraps ? last >= begin || first < end : last >= begin && first < end && begin < end;
    }
};

/// What a range means for each kind of stamp. Any number of threads may use it.
class time_window {
public:
    /// A reversed range is `errc::invalid_argument`.
    explicit time_window(const time_range& range);

    [[nodiscard]] interval on_scale(const stamps::time_scale& scale) const noexcept;
    [[nodiscard]] bool meets(const stamps::time_span& span) const noexcept;

    /// Whether a stamp's fraction can matter.
    [[nodiscard]] bool has_fractions() const noexcept;
    [[nodiscard]] const std::optional<given_format>& format() const noexcept {
        return range_.format;
    }

private:
    [[nodiscard]] moment end_for(moment begin) const noexcept;
    [[nodiscard]] moment begin_for(moment end) const noexcept;
    [[nodiscard]] interval in_year(interval clock) const noexcept;

    time_range::fields range_;
    /// The C library is asked for these once.
    interval instants_;
    interval local_clock_;
    moment local_now_;
};

}  // namespace huffstream::times
