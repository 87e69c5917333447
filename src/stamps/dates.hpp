#pragma once

// The ways in which logs write a date before the time of day.

#include <cstddef>
#include <cstdint>

#include "stamps/line_text.hpp"

namespace huffstream::stamps {

enum class date_form : std::uint8_t {
    none,
    whole,      ///< 2026-12-21, 21/Dec/2026, Dec 21, 2026, 20261221
    named,      ///< Dec 21, which a year may follow after the time; 21 Dec
    klog,       ///< I1221
    logcat,     ///< 12-21, which needs a fraction of a second to be believed
    ambiguous,  ///< 03/04/2026, 17/06/09
};

/// Whether there is such a day is not yet known.
struct written_date {
    date_form form = date_form::none;
    std::size_t begin = 0;
    int year = 0;
    unsigned month = 0;
    unsigned day = 0;
};

/// The date that ends just before `end`.
written_date date_before(const line_text& line, std::size_t end) noexcept;

/// Other numbers of four digits, such as the 0001 of an unset time, are not taken for years.
constexpr bool is_year(std::string_view digits) noexcept {
    return digits.size() == 4 && (digits[0] == '2' || (digits[0] == '1' && digits[1] == '9'));
}

}  // namespace huffstream::stamps
