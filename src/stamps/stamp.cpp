// Every stamp holds a time of day such as 0:00, or a run of eight digits. Those anchors are quick
// to find, and the stamp is read outward from them.

#include "stamps/stamp.hpp"

#include <utility>

#include "stamps/dates.hpp"
#include "stamps/keys.hpp"
#include "stamps/lanes.hpp"
#include "stamps/zones.hpp"

namespace huffstream::stamps {
namespace {

/// An anchor is eight bytes, "dddddddd" or "????d:dd".
constexpr std::size_t anchor_size = 8;
constexpr std::size_t colon_in_anchor = 5;
/// The longest date, and what may stand between it and its anchor.
constexpr std::size_t longest_date = 24;
/// A JSON key may vouch for a stamp that starts this far into a line.
constexpr std::size_t keyed_reach = 1024;
/// A number under a key such as load_timestamp gives way to a better stamp this close behind it.
constexpr std::size_t better_stamp_reach = 64;
/// Numbers outside these seconds, which are in 2001 and 2039, are not clearly times.
constexpr std::int64_t least_epoch = 1'000'000'000;
constexpr std::int64_t epoch_limit = 2'200'000'000;
constexpr std::size_t epoch_digits = 10;

/// The first place from `at` on and before `limit` that may be an anchor, or else `limit`. The line
/// has `anchor_size - 1` more bytes than that.
std::size_t next_anchor(const char* line, std::size_t at, std::size_t limit) noexcept {
    if (limit < lane_count) {
        const auto is_anchor = [](const char* bytes) {
            return is_digit(bytes[4]) && is_digit(bytes[6]) && is_digit(bytes[7]) &&
                   (bytes[5] == ':' || (is_digit(bytes[0]) && is_digit(bytes[5])));
        };
        while (at < limit && !is_anchor(line + at)) {
            ++at;
        }
        return std::min(at, limit);
    }
    while (at < limit) {
        // The last step overlaps the one before, so as to stay inside the line.
        const std::size_t start = std::min(at, limit - lane_count);
        const char* const bytes = line + start;
        const auto digit = [bytes](std::size_t i) {
            return lanes(load_lanes(bytes + i) - '0') < 10;
        };
        constexpr lanes numbers = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
        const auto [low, high] =
            halves_of(digit(4) & digit(6) & digit(7) &
                      ((load_lanes(bytes + colon_in_anchor) == ':') | (digit(0) & digit(5))) &
                      (numbers >= static_cast<std::uint8_t>(at - start)));
        if ((low | high) != 0) {
            const int bit = low != 0 ? std::countr_zero(low) : 64 + std::countr_zero(high);
            return start + static_cast<std::size_t>(bit) / 8;
        }
        at = start + lane_count;
    }
    return limit;
}

/// Whether only indentation, brackets, quotes and colour codes come before `begin`.
bool starts_line(const line_text& line, std::size_t begin) noexcept {
    while (begin != 0) {
        const std::size_t colour = line.colour_before(begin);
        if (colour == 0 && !is_one_of(line[begin - 1], " [(\"\x1B\xEF\xBB\xBF")) {
            return false;
        }
        begin -= std::max<std::size_t>(colour, 1);
    }
    return true;
}

/// Reads one stamp, from its date or its first digit onward.
class stamp_parser {
public:
    explicit stamp_parser(std::string_view line) noexcept : line_(line) {}

    /// 10:30, 10:30:05 or 9:30:05 AM, after a date.
    found_stamp around_colon(std::size_t colon) noexcept {
        const std::string_view hour = line_.run_before<is_digit>(colon);
        if (hour.size() > 2) {
            return {};
        }
        const written_date date = date_before(line_, end_of_date(colon - hour.size()));
        const std::string_view minute = line_.run_from<is_digit>(colon + 1);
        if (date.form == date_form::none || minute.size() != 2) {
            return {};
        }
        end_ = colon + 3;
        std::string_view second = line_[end_] == ':' ? line_.run_from<is_digit>(end_ + 1) : "";
        if (second.size() == 2) {
            layout_ = {.high_digits = colon + 1, .low_digits = colon + 4};
            end_ += 3;
            take_fraction();
        } else if (date.form != date_form::whole && date.form != date_form::ambiguous) {
            return {};
        } else {
            second = {};
        }
        return finish(date, value_of(hour), value_of(minute), value_of(second));
    }

    /// 20261221T103005, or an epoch. `is_weak` tells that the key leaves room for doubt.
    found_stamp from_digits(std::size_t begin, bool& is_weak) noexcept {
        const std::string_view digits = line_.run_from<is_digit>(begin);
        end_ = begin + digits.size();
        if (line_[begin - 1] == '.' && line_.has_ahead(end_, "e+09")) {
            return with_exponent(begin - 2, digits);
        }
        if (digits.size() == 8) {
            const std::string_view time =
                is_one_of(line_[end_], "T_-: ") ? line_.run_from<is_digit>(end_ + 1) : "";
            return time.size() == 6 ? packed(begin + 8, end_ + 1, time) : found_stamp();
        }
        const bool is_epoch =
            digits.size() >= epoch_digits && digits.size() <= 19 && digits.size() % 3 == 1;
        if ((!is_epoch && digits.size() != 14) || line_.is_inside_name(begin)) {
            return {};
        }
        const key_meaning key =
            starts_line(line_, begin) ? key_meaning::the_time : key_before(line_, begin);
        // Ten digits of nanoseconds are a second or two, as many durations are.
        if (key == key_meaning::none ||
            (key == key_meaning::time_or_duration && digits.size() == epoch_digits)) {
            return {};
        }
        is_weak = key != key_meaning::the_time;
        return is_epoch ? epoch(begin, digits) : packed(begin + 8, begin + 8, digits.substr(8));
    }

private:
    /// Steps back over what stands between a date and its time.
    [[nodiscard]] std::size_t end_of_date(std::size_t hour) const noexcept {
        if (to_lower(line_[hour - 1]) == 't') {
            return hour - 1;
        }
        constexpr std::size_t longest_separator = 3;
        std::size_t end = hour;
        while (hour - end < longest_separator && is_one_of(line_[end - 1], " :,\t_-|@\"[]")) {
            --end;
        }
        return end;
    }

    found_stamp packed(std::size_t date_end, std::size_t begin, std::string_view time) noexcept {
        // The date is read alone, as the time's digits may follow it directly.
        const written_date date = date_before(line_, date_end);
        if (date.form != date_form::whole) {
            return {};
        }
        layout_ = {.high_digits = begin + 2, .low_digits = begin + 4};
        end_ = begin + time.size();
        take_fraction();
        const std::int64_t value = value_of(time);
        return finish(date, value / 10'000, value / 100 % 100, value % 100);
    }

    /// 1.797849005123e+09, as Go writes a float.
    found_stamp with_exponent(std::size_t begin, std::string_view digits) noexcept {
        if (line_[begin] != '1' || key_before(line_, begin) != key_meaning::the_time) {
            return {};
        }
        fraction_ = digits.substr(std::min(digits.size(), epoch_digits - 1));
        return found(begin, {origin::epoch, true}, least_epoch + nanoseconds_of(digits));
    }

    found_stamp epoch(std::size_t begin, std::string_view digits) noexcept {
        const std::int64_t seconds = value_of(digits.substr(0, epoch_digits));
        if (seconds < least_epoch || seconds >= epoch_limit || is_letter(line_[end_])) {
            return {};
        }
        layout_ = {.high_digits = begin + epoch_digits - 4,
                   .low_digits = begin + epoch_digits - 2,
                   .fraction = begin + epoch_digits,
                   .fraction_size = digits.size() - epoch_digits};
        fraction_ = digits.substr(epoch_digits);
        if (fraction_.empty() && line_[end_] == '.') {
            take_fraction();
        }
        return found(begin, {origin::epoch, true}, seconds);
    }

    /// A comma or a colon may as well end a field, so those must look more like a fraction's.
    void take_fraction() noexcept {
        const char point = line_[end_];
        if (point != '.' && point != ',' && point != ':') {
            return;
        }
        const std::string_view digits = line_.run_from<is_digit>(end_ + 1);
        const std::size_t end = end_ + 1 + digits.size();
        const bool fits = point == '.' || (point == ',' ? digits.size() == 3 || line_[end] != ','
                                                        : digits.size() == 3 && line_[end] != '.');
        if (fits && !digits.empty()) {
            fraction_ = digits;
            layout_.fraction = end_ + 1;
            layout_.fraction_size = digits.size();
            end_ = end;
        }
    }

    /// Where a suffix would start: directly, or after one space. Nothing if none can.
    std::optional<std::size_t> suffix_start() noexcept {
        // Java and ICU put this before AM and PM.
        if (constexpr std::string_view narrow_space = "\xE2\x80\xAF";
            line_.has_ahead(end_, narrow_space)) {
            return end_ + narrow_space.size();
        }
        if (line_.ahead(end_) != ' ') {
            return end_;
        }
        if (may_start_suffix(line_[end_ + 1], line_[end_ + 2])) {
            line_.ahead(end_ + 2);
            return end_ + 1;
        }
        layout_.no_suffix = end_ + 1;
        return std::nullopt;
    }

    void take_half_of_day(std::int64_t& hour) noexcept {
        const auto at = suffix_start();
        const char half = at ? to_lower(line_[*at]) : '\0';
        if (at && (half == 'a' || half == 'p') && to_lower(line_.ahead(*at + 1)) == 'm' &&
            !is_alphanumeric(line_.ahead(*at + 2)) && hour >= 1 && hour <= 12) {
            hour = hour % 12 + (half == 'p' ? 12 : 0);
            end_ = *at + 2;
        }
    }

    /// The year of "Dec 21 10:30:05 2026", which may follow a zone that we do not know.
    std::optional<int> take_year(bool has_zone) noexcept {
        std::size_t at = end_;
        if (!has_zone && line_.ahead(at) == ' ') {
            const std::string_view word = line_.run_from<is_upper>(at + 1);
            at +=
                (word.size() == 3 || word.size() == 4) && word.back() == 'T' ? word.size() + 1 : 0;
        }
        const std::string_view digits =
            line_.ahead(at) == ' ' ? line_.run_from<is_digit>(at + 1) : "";
        const char after = line_[at + 5];
        if (!is_year(digits) || digits[1] > '0' + (digits[0] == '1' ? 9 : 0) || is_letter(after) ||
            is_one_of(after, "-/.") || (after == ':' && line_.ahead(at + 6) != ' ')) {
            return std::nullopt;
        }
        end_ = at + 5;
        return static_cast<int>(value_of(digits));
    }

    found_stamp finish(const written_date& date, std::int64_t hour, std::int64_t minute,
                       std::int64_t second) noexcept {
        if (hour > 23 || minute > 59 || second > 60) {
            return {};
        }
        if (date.form == date_form::ambiguous ||
            (date.form == date_form::logcat && fraction_.empty())) {
            return {.what = finding::ambiguous, .begin = date.begin};
        }
        take_half_of_day(hour);
        time_scale scale;
        const auto zone_start = suffix_start();
        const auto zone = zone_start ? zone_at(line_, *zone_start) : std::nullopt;
        if (zone) {
            scale = {origin::date, true, zone->offset};
            end_ = zone->end;
        }
        const std::optional<int> year = date.form == date_form::whole   ? date.year
                                        : date.form == date_form::named ? take_year(scale.has_zone)
                                                                        : std::nullopt;
        const auto day = start_of_day(year.value_or(leap_year), date.month, date.day);
        if (!day) {
            return {};
        }
        scale.origin = year ? origin::date : origin::new_year;
        if (second == 60) {
            // A leap second stays in its minute.
            second = 59;
            layout_.low_digits = 0;
        }
        return found(date.begin, scale,
                     *day - (year ? 0 : start_of_leap_year) + hour * 3600 + minute * 60 + second);
    }

    found_stamp found(std::size_t begin, time_scale scale, std::int64_t seconds) noexcept {
        layout_.depends_on = layout_.low_digits != 0 ? line_.seen() : 0;
        return {finding::time, {scale, nanoseconds_of(fraction_), seconds}, begin, end_, layout_};
    }

    line_text line_;
    std::size_t end_ = 0;
    std::string_view fraction_;
    stamp_layout layout_;
};

}  // namespace

found_stamp find_stamp(std::string_view line) noexcept {
    line = line.substr(0, line_window);
    if (line.size() < anchor_size) {
        return {};
    }
    const line_text text(line);
    const std::size_t reach = line[0] == '{' ? keyed_reach : near_start;
    std::size_t limit = std::min(reach + longest_date, line.size() - anchor_size + 1);
    found_stamp fallback;
    bool is_first = true;
    bool has_met_message = false;
    for (std::size_t at = 0; (at = next_anchor(line.data(), at, limit)) < limit; ++at) {
        const bool is_clock = line[at + colon_in_anchor] == ':';
        if (!is_clock && is_digit(text[at - 1])) {
            continue;
        }
        bool is_weak = false;
        found_stamp found = is_clock ? stamp_parser(line).around_colon(at + colon_in_anchor)
                                     : stamp_parser(line).from_digits(at, is_weak);
        // What failed before may have looked at the digits that change.
        if (!std::exchange(is_first, false) || is_weak || found.layout.depends_on > line.size()) {
            found.layout.depends_on = 0;
        }
        if (found.what == finding::nothing || found.begin >= reach ||
            (found.begin >= near_start && key_before(text, found.begin) != key_meaning::the_time)) {
            continue;
        }
        // In JSON, a date inside a message gives way to one under a key such as "time".
        const bool is_in_message =
            line[0] == '{' && is_clock &&
            (found.what == finding::ambiguous || text[found.begin - 1] == ' ') &&
            key_before(text, found.begin) == key_meaning::none;
        if (is_in_message || has_met_message) {
            if (found.what == finding::time &&
                key_before(text, found.begin) == key_meaning::the_time) {
                return found;
            }
            if (!std::exchange(has_met_message, true) && fallback.what == finding::nothing &&
                found.what == finding::time) {
                fallback = found;
                fallback.layout.depends_on = 0;
            }
            continue;
        }
        if (found.what == finding::ambiguous) {
            // Whatever time comes later in the line is not its stamp.
            return starts_line(text, found.begin) ? found : fallback;
        }
        if (!is_weak) {
            return found;
        }
        if (fallback.what == finding::nothing) {
            fallback = found;
            limit = std::min(limit, found.end + better_stamp_reach);
        }
    }
    return fallback;
}

}  // namespace huffstream::stamps
