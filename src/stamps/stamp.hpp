#pragma once

// This folder reads the times in a log's lines, and keeps each block's span of them in records.
//
//   find_stamp     is the rule: which text in a line is its stamp, and what time that is
//   stamp_reader   gives the same answers sooner, for lines that resemble the one before
//   recorder       turns an encoder's blocks into the payloads that record.hpp lays out
//
// Nothing here knows the machine's zone or today's date, so records are the same everywhere. A
// change to what `find_stamp` answers needs a new `rules_version`. See format-spec/times.md.

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

namespace huffstream::stamps {

inline constexpr std::uint8_t rules_version = 1;

/// A line's stamp depends on no more than this many of its first bytes.
inline constexpr std::size_t line_window = 1088;
/// A stamp must start within this many, unless a JSON key says that it is the time.
inline constexpr std::size_t near_start = 256;

/// Where fewer lines than one in this many have a stamp, those are more likely dates in the
/// messages of a log whose own stamps we cannot read.
inline constexpr std::size_t rare_stamps = 100;

inline constexpr std::int64_t seconds_per_day = 86'400;
/// A date without a year is counted in this one, which has every day that there is.
inline constexpr int leap_year = 2000;

/// What a stamp's seconds count from.
enum class origin : std::uint8_t {
    date,      ///< 1970-01-01 00:00, on the clock that the stamp was read from.
    epoch,     ///< The same in UTC, but written as a number, so it shows no clock.
    new_year,  ///< The start of `leap_year`: the stamp has no year.
    midnight,  ///< The stamp has no date. Only a given format reads such.
};

/// Stamps on one scale compare by their seconds.
struct time_scale {
    stamps::origin origin = origin::date;
    bool has_zone = false;
    /// Minutes east of UTC.
    std::int16_t offset = 0;

    bool operator==(const time_scale&) const = default;
};

struct stamp {
    time_scale scale;
    std::uint32_t nanoseconds = 0;
    std::int64_t seconds = 0;

    bool operator==(const stamp&) const = default;
};

enum class finding : std::uint8_t {
    nothing,
    time,
    /// The line starts with a date such as 03/04/2026.
    ambiguous,
};

/// Where the digits are that change from line to line. Other values of them change nothing else.
struct stamp_layout {
    /// The bytes that decided the stamp, from the line's start; 0 if that is not known.
    std::size_t depends_on = 0;
    /// Two digits each: minutes and seconds, or the last four of an epoch's seconds.
    std::size_t high_digits = 0;
    std::size_t low_digits = 0;
    std::size_t fraction = 0;
    std::size_t fraction_size = 0;
    /// Unless 0, it also matters that `may_start_suffix` is false of the two bytes here.
    std::size_t no_suffix = 0;
};

struct found_stamp {
    finding what = finding::nothing;
    stamp time{};
    std::size_t begin = 0;
    std::size_t end = 0;
    stamp_layout layout{};
};

/// `line` is without its newline.
found_stamp find_stamp(std::string_view line) noexcept;

/// The seconds from 1970 to a day's start, if there is such a day.
inline std::optional<std::int64_t> start_of_day(int year, unsigned month, unsigned day) noexcept {
    const std::chrono::year_month_day date{std::chrono::year(year), std::chrono::month(month),
                                           std::chrono::day(day)};
    if (!date.ok()) {
        return std::nullopt;
    }
    return std::chrono::sys_days(date).time_since_epoch().count() * seconds_per_day;
}

inline constexpr std::int64_t start_of_leap_year =
    std::chrono::sys_days(std::chrono::year(leap_year) / 1 / 1).time_since_epoch().count() *
    seconds_per_day;
inline constexpr std::int64_t seconds_per_leap_year = 366 * seconds_per_day;
/// The start of July, from `origin::new_year`.
inline constexpr std::int64_t midyear = 182 * seconds_per_day;

}  // namespace huffstream::stamps
