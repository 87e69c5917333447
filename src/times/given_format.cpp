#include "times/given_format.hpp"

#include <array>

#include <huffstream/error.hpp>
#include <huffstream/platform/calendar.hpp>

#include "stamps/zones.hpp"

namespace huffstream::times {
namespace {

using stamps::is_one_of;
using stamps::origin;

constexpr std::string_view own_conversions = "fszZpj";
constexpr std::string_view library_conversions = "aAbBcdDehHImMnrRStTxXyY%";

/// What has been read of one stamp.
struct scanned_stamp {
    std::tm parts{};
    std::uint32_t nanoseconds = 0;
    std::optional<std::int64_t> epoch;
    std::optional<std::int64_t> day_of_year;
    std::optional<std::int16_t> offset;
    std::optional<bool> is_afternoon;

    /// Returns where the conversion ends, or null.
    const char* read(char conversion, const char* start) {
        const std::string_view text = start;
        stamps::line_text line(text);
        const std::string_view digits = line.run_from<stamps::is_digit>(0);
        if (conversion == 'z' || conversion == 'Z') {
            const auto zone = stamps::zone_at(line, 0);
            offset = zone ? std::optional(zone->offset) : std::nullopt;
            const std::size_t size = zone                ? zone->end
                                     : conversion == 'Z' ? line.run_from<stamps::is_upper>(0).size()
                                                         : 0;
            return size != 0 ? start + size : nullptr;
        }
        if (conversion == 'p') {
            is_afternoon = stamps::to_lower(line[0]) == 'p';
            return is_one_of(line[0], "aApP") && is_one_of(line[1], "mM") ? start + 2 : nullptr;
        }
        // A short number is hardly an epoch.
        if (digits.size() < (conversion == 's' ? 9 : 1) || digits.size() > 19) {
            return nullptr;
        }
        if (conversion == 'f') {
            nanoseconds = stamps::nanoseconds_of(digits);
        } else if (conversion == 'j') {
            day_of_year = stamps::value_of(digits.substr(0, 3));
            return start + std::min<std::size_t>(digits.size(), 3);
        } else {
            // Digits beyond the tenth are a fraction.
            const std::size_t whole = std::min<std::size_t>(digits.size(), 10);
            epoch = stamps::value_of(digits.substr(0, whole));
            nanoseconds = stamps::nanoseconds_of(digits.substr(whole));
        }
        return start + digits.size();
    }

    [[nodiscard]] std::optional<stamps::stamp> as_stamp(origin from) const {
        if (epoch) {
            return stamps::stamp{{origin::epoch, true}, nanoseconds, *epoch};
        }
        const int year = from == origin::date ? 1900 + parts.tm_year : stamps::leap_year;
        const auto day = stamps::start_of_day(year, static_cast<unsigned>(parts.tm_mon) + 1,
                                              static_cast<unsigned>(std::max(parts.tm_mday, 1)));
        if (!day || year < 1900 || day_of_year.value_or(1) < 1 || day_of_year.value_or(1) > 366) {
            return std::nullopt;
        }
        const int hour =
            is_afternoon ? parts.tm_hour % 12 + (*is_afternoon ? 12 : 0) : parts.tm_hour;
        const std::int64_t days = *day + (day_of_year.value_or(1) - 1) * stamps::seconds_per_day -
                                  (from == origin::date ? 0 : stamps::start_of_leap_year);
        return stamps::stamp{{from, offset.has_value(), offset.value_or(0)},
                             nanoseconds,
                             days + (hour * 3600 + parts.tm_min * 60 + std::min(parts.tm_sec, 59))};
    }
};

}  // namespace

given_format::given_format(std::string_view pattern) : pieces_(1) {
    std::string used;
    for (std::size_t at = 0; at < pattern.size(); ++at) {
        if (pattern[at] != '%') {
            pieces_.back().text += pattern[at];
            continue;
        }
        // strftime's flags for padding mean nothing to a reader.
        at = std::min(pattern.find_first_not_of("-_0", at + 1), pattern.size());
        const char conversion = at < pattern.size() ? pattern[at] : '\0';
        used += conversion;
        if (is_one_of(conversion, own_conversions)) {
            pieces_.back().own = conversion;
            pieces_.emplace_back();
        } else if (conversion == 'F') {
            pieces_.back().text += "%Y-%m-%d";
        } else if (is_one_of(conversion, library_conversions)) {
            pieces_.back().text += {'%', conversion};
        } else {
            throw error(errc::invalid_argument,
                        "expected strptime's conversions, such as '%d/%m/%Y %H:%M:%S', or %f");
        }
    }
    const auto uses = [&](std::string_view any) { return used.find_first_of(any) != used.npos; };
    const bool has_day = uses("FDcxj") || (uses("de") && uses("mbBh"));
    if (pattern.find('\0') != pattern.npos ||
        !(uses("s") || has_day || (uses("HITRXr") && !uses("dembBhyY")))) {
        throw error(errc::invalid_argument,
                    "expected a month and a day, a time of day alone, or %s");
    }
    origin_ = !has_day ? origin::midnight : uses("FDcxyY") ? origin::date : origin::new_year;
}

std::optional<stamps::stamp> given_format::find_in(std::string_view line) const {
    std::array<char, stamps::line_window + 1> text;
    const std::size_t size = line.copy(text.data(), stamps::line_window);
    text[size] = '\0';
    const std::size_t reach = line.starts_with('{') ? size : std::min(size, stamps::near_start);
    for (std::size_t at = 0; at < reach; ++at) {
        const bool is_inside =
            at != 0 && ((stamps::is_digit(text[at - 1]) && stamps::is_digit(text[at])) ||
                        (stamps::is_letter(text[at - 1]) && stamps::is_letter(text[at])));
        if (const auto found = is_inside ? std::nullopt : match(&text[at])) {
            return found;
        }
    }
    return std::nullopt;
}

std::optional<stamps::stamp> given_format::match(const char* text) const {
    scanned_stamp scanned;
    for (const piece& each : pieces_) {
        text = platform::scan_time(text, each.text.c_str(), scanned.parts);
        if (text != nullptr && each.own != 0) {
            text = scanned.read(each.own, text);
        }
        if (text == nullptr) {
            return std::nullopt;
        }
    }
    // It has matched something, so there is a byte before.
    if (stamps::is_digit(text[-1]) && stamps::is_digit(text[0])) {
        return std::nullopt;
    }
    const piece& last =
        pieces_.back().text.empty() && pieces_.size() > 1 ? pieces_.end()[-2] : pieces_.back();
    if ((last.own == 's' ||
         (last.own == 0 && (last.text.ends_with("%S") || last.text.ends_with("%T")))) &&
        is_one_of(text[0], ".,") && stamps::is_digit(text[1]) &&
        (text[0] == '.' || stamps::line_text(text + 1).run_from<stamps::is_digit>(0).size() == 3)) {
        scanned.read('f', text + 1);
    }
    return scanned.as_stamp(origin_);
}

}  // namespace huffstream::times
