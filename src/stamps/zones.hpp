#pragma once

// The ways in which logs write a zone after the time of day.

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "stamps/line_text.hpp"

namespace huffstream::stamps {

struct named_zone {
    std::string_view name;
    std::int16_t offset;
};

/// The abbreviations that have one usual meaning, with its minutes east of UTC. CST and IST have
/// several, so they are taken for local time.
inline constexpr auto named_zones = std::to_array<named_zone>({
    {"UTC", 0},     {"GMT", 0},    {"WET", 0},    {"WEST", 60},  {"BST", 60},   {"CET", 60},
    {"CEST", 120},  {"EET", 120},  {"EEST", 180}, {"SAST", 120}, {"MSK", 180},  {"HKT", 480},
    {"SGT", 480},   {"AWST", 480}, {"JST", 540},  {"KST", 540},  {"ACST", 570}, {"ACDT", 630},
    {"AEST", 600},  {"AEDT", 660}, {"NZST", 720}, {"NZDT", 780}, {"EDT", -240}, {"EST", -300},
    {"CDT", -300},  {"MDT", -360}, {"MST", -420}, {"PDT", -420}, {"PST", -480}, {"AKDT", -480},
    {"AKST", -540}, {"HST", -600},
});

/// For each capital, a bit for each one that follows it at the start of a zone's name.
inline constexpr auto zone_name_starts = [] {
    std::array<std::uint32_t, 26> seconds{};
    for (const named_zone& zone : named_zones) {
        seconds[static_cast<std::size_t>(zone.name[0] - 'A')] |= 1U << (zone.name[1] - 'A');
    }
    return seconds;
}();

/// Whether two bytes after a time and a space may start a zone, AM or PM. Most that do not are a
/// severity, which changes from line to line and so should not count among a stamp's bytes.
constexpr bool may_start_suffix(char first, char second) noexcept {
    if (is_upper(first) && is_upper(second) &&
        (zone_name_starts[static_cast<std::size_t>(first - 'A')] >> (second - 'A') & 1) != 0) {
        return true;
    }
    if ((second | ' ') == 'm') {
        return (first | ' ') == 'a' || (first | ' ') == 'p';
    }
    return (first == '+' || first == '-') && is_digit(second);
}

struct written_zone {
    std::size_t end = 0;
    std::int16_t offset = 0;
};

/// Z, +01, +0100, +01:00, CET or GMT+01:00.
std::optional<written_zone> zone_at(line_text& line, std::size_t begin) noexcept;

}  // namespace huffstream::stamps
