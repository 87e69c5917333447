#pragma once

// --since, --until and --time-format, for every command that has them.

#include <optional>
#include <string>

#include <huffstream/time_range.hpp>

namespace huffstream::cli {

/// The values as they were given.
struct time_options {
    std::optional<std::string> since;
    std::optional<std::string> until;
    std::optional<std::string> format;
};

/// Nothing if none was given. Throws `failure`, naming the option at fault.
std::optional<time_range> time_range_of(const time_options& values);

/// What to add to the message of an `errc::unreadable_time`.
inline constexpr const char* time_format_advice =
    "; --time-format says how the log writes its times";

}  // namespace huffstream::cli
