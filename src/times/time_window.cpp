#include "times/time_window.hpp"

#include <algorithm>
#include <limits>

#include <huffstream/platform/calendar.hpp>

namespace huffstream::times {
namespace {

using stamps::seconds_per_day;

constexpr moment dawn_of_time{std::numeric_limits<std::int64_t>::min()};
constexpr moment end_of_time{std::numeric_limits<std::int64_t>::max()};
constexpr interval all_times{dawn_of_time, end_of_time};

constexpr std::int64_t one_year = 365 * seconds_per_day;
/// Dates without a year that are this close to a range's only end lie on their own side of it.
constexpr std::int64_t near_new_year = 20 * seconds_per_day;

std::chrono::sys_days day_of(moment time) noexcept {
    return std::chrono::floor<std::chrono::days>(
        std::chrono::sys_seconds(std::chrono::seconds(time.seconds)));
}

moment start_of(std::chrono::sys_days day) noexcept {
    return {day.time_since_epoch().count() * seconds_per_day};
}

/// The first instant after `from`, and up to `to`, at which local clocks are set back.
std::optional<std::int64_t> clocks_set_back(std::int64_t from, std::int64_t to) noexcept {
    const std::int64_t before = platform::local_offset(from);
    if (from >= to || platform::local_offset(to) >= before) {
        return std::nullopt;
    }
    while (to - from > 1) {
        const std::int64_t middle = from + (to - from) / 2;
        (platform::local_offset(middle) == before ? from : to) = middle;
    }
    return to;
}

/// A log in local time shows one hour twice in autumn. A range across that takes in all the times
/// that the clocks showed meanwhile.
interval on_local_clock(const time_range::fields& range, const interval& instants) noexcept {
    constexpr std::int64_t longest_shift = std::int64_t{2} * 3600;
    const auto shown_at = [](moment time) {
        return time.later_by(platform::local_offset(time.seconds));
    };
    const std::int64_t first = instants.begin.seconds;
    const std::int64_t last =
        instants.end.seconds - (instants.end.nanoseconds == 0 && range.until ? 1 : 0);
    interval clock = all_times;
    if (range.since) {
        clock.begin = range.since->is_instant ? shown_at(instants.begin) : range.since->time;
        const auto change = clocks_set_back(first, std::min(last, first + longest_shift));
        if (change && range.since->is_instant) {
            clock.begin = std::min(clock.begin, shown_at({*change}));
        }
    }
    if (range.until) {
        clock.end = range.until->is_instant ? instants.end.later_by(platform::local_offset(last))
                                            : range.until->time;
        const auto change = clocks_set_back(std::max(first, last - longest_shift), last);
        if (change && range.until->is_instant) {
            clock.end = std::max(clock.end, shown_at({*change - 1}).later_by(1));
        }
    }
    return clock;
}

/// A missing end is the other's midnight.
interval in_day(const interval& clock) noexcept {
    if (clock.begin == dawn_of_time && clock.end == end_of_time) {
        return all_times;
    }
    const moment begin = clock.begin != dawn_of_time ? clock.begin : start_of(day_of(clock.end));
    const moment end =
        clock.end != end_of_time ? clock.end : start_of(day_of(begin)).later_by(seconds_per_day);
    if (end >= begin.later_by(seconds_per_day)) {
        return all_times;
    }
    const auto place = [](moment time) { return time.later_by(-start_of(day_of(time)).seconds); };
    return {place(begin), place(end), day_of(begin) < day_of(end)};
}

}  // namespace

time_window::time_window(const time_range& range)
    : range_(range.get()),
      instants_{range_.since ? range_.since->as_instant() : dawn_of_time,
                range_.until ? range_.until->as_instant() : end_of_time},
      local_clock_(on_local_clock(range_, instants_)),
      local_now_{range_.now.seconds + platform::local_offset(range_.now.seconds)} {
    if (range.is_reversed()) {
        throw error(errc::invalid_argument, "the range of times ends before it starts");
    }
}

interval time_window::on_scale(const stamps::time_scale& scale) const noexcept {
    if (scale.origin == stamps::origin::epoch) {
        return instants_;
    }
    const auto on_clock = [&](const std::optional<bound>& given, moment otherwise) {
        return given ? given->time.later_by(given->is_instant ? scale.offset * 60 : 0) : otherwise;
    };
    const interval clock = scale.has_zone ? interval{on_clock(range_.since, dawn_of_time),
                                                     on_clock(range_.until, end_of_time)}
                                          : local_clock_;
    if (scale.origin == stamps::origin::date || clock.begin >= clock.end) {
        return clock;
    }
    return scale.origin == stamps::origin::new_year ? in_year(clock) : in_day(clock);
}

/// For a log without years. A recent log ends today. Another is taken to be of the year that is
/// given, but the last days of December come just before a start in the first of January.
moment time_window::end_for(moment begin) const noexcept {
    using namespace std::chrono;
    const moment tomorrow = local_now_.later_by(seconds_per_day);
    const bool is_recent = begin < tomorrow && (begin >= tomorrow.later_by(-one_year) ||
                                                (range_.since && range_.since->is_relative));
    const moment end_of_year =
        start_of((year_month_day(day_of(begin)).year() + years(1)) / January / 1);
    const moment end =
        is_recent ? tomorrow : std::min(end_of_year, begin.later_by(one_year - near_new_year));
    return std::max(end, begin.later_by(near_new_year));
}

/// The same the other way round. An end in the future leaves out only the days just after it.
moment time_window::begin_for(moment end) const noexcept {
    using namespace std::chrono;
    const moment tomorrow = local_now_.later_by(seconds_per_day);
    const moment almost_a_year_before = end.later_by(near_new_year - one_year);
    if (end >= tomorrow) {
        return almost_a_year_before;
    }
    const moment start_of_year = start_of(year_month_day(day_of(end)).year() / January / 1);
    const moment begin = end >= tomorrow.later_by(-one_year)
                             ? tomorrow.later_by(-one_year)
                             : std::max(start_of_year, almost_a_year_before);
    return std::min(begin, end.later_by(-near_new_year));
}

interval time_window::in_year(interval clock) const noexcept {
    using namespace std::chrono;
    if (clock.begin == dawn_of_time && clock.end == end_of_time) {
        return all_times;
    }
    clock.begin = clock.begin == dawn_of_time ? begin_for(clock.end) : clock.begin;
    clock.end = clock.end == end_of_time ? end_for(clock.begin) : clock.end;
    const auto year_of = [](moment time) { return year_month_day(day_of(time)).year(); };
    const auto place = [](moment time) {
        const year_month_day date(day_of(time));
        return time.later_by(start_of(year(stamps::leap_year) / date.month() / date.day()).seconds -
                             start_of(date).seconds - stamps::start_of_leap_year);
    };
    const auto years_crossed = (year_of(clock.end) - year_of(clock.begin)).count();
    return years_crossed > 1 ? all_times
                             : interval{place(clock.begin), place(clock.end), years_crossed == 1};
}

bool time_window::meets(const stamps::time_span& span) const noexcept {
    return on_scale(span.scale).meets({span.earliest}, {span.latest, 999'999'999});
}

bool time_window::has_fractions() const noexcept {
    return instants_.begin.nanoseconds != 0 || instants_.end.nanoseconds != 0;
}

}  // namespace huffstream::times
