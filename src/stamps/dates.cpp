#include "stamps/dates.hpp"

#include <array>

namespace huffstream::stamps {
namespace {

constexpr std::array<std::string_view, 12> month_names = {
    "january", "february", "march",     "april",   "may",      "june",
    "july",    "august",   "september", "october", "november", "december"};

/// One of a date's parts: a number, a month's name, or neither.
struct date_part {
    std::size_t begin = 0;
    std::string_view digits{};
    unsigned named_month = 0;

    [[nodiscard]] bool is_short() const noexcept { return !digits.empty() && digits.size() <= 2; }
    [[nodiscard]] unsigned value() const noexcept {
        return named_month != 0 ? named_month : static_cast<unsigned>(value_of(digits));
    }
};

unsigned month_of(std::string_view word) noexcept {
    if (word.size() < 3) {
        return 0;
    }
    const std::array<char, 3> start = {to_lower(word[0]), to_lower(word[1]), to_lower(word[2])};
    const auto same = [](char written, char named) { return to_lower(written) == named; };
    for (unsigned month = 1; const std::string_view name : month_names) {
        if (name[2] == start[2] && name[1] == start[1] && name[0] == start[0]) {
            const bool fits = word.size() <= name.size() &&
                              std::equal(word.begin(), word.end(), name.begin(), same);
            return fits ? month : 0;
        }
        ++month;
    }
    return 0;
}

date_part part_before(const line_text& line, std::size_t end) noexcept {
    if (const std::string_view digits = line.run_before<is_digit>(end); !digits.empty()) {
        return {end - digits.size(), digits};
    }
    const std::string_view word = line.word_before<is_letter>(end);
    return {end - word.size(), {}, month_of(word)};
}

/// The part before `next`, if `separator` stands between them.
date_part neighbour(const line_text& line, const date_part& next, char separator) noexcept {
    if (line[next.begin - 1] != separator) {
        return {};
    }
    const bool is_padded = separator == ' ' && is_one_of(line[next.begin - 2], " ,");
    return part_before(line, next.begin - (is_padded ? 2 : 1));
}

written_date whole_date(std::size_t begin, const date_part& year, const date_part& month,
                        const date_part& day) noexcept {
    return {date_form::whole, begin, static_cast<int>(year.value()), month.value(), day.value()};
}

/// 20261221, or after a letter for the severity that or 1221.
written_date packed_date(const line_text& line, const date_part& part) noexcept {
    const bool has_severity = is_one_of(line[part.begin - 1], "IWEF");
    const std::size_t begin = part.begin - (has_severity ? 1 : 0);
    const unsigned value = part.value();
    if (part.digits.size() == 8 && is_year(part.digits.substr(0, 4))) {
        return {date_form::whole, begin, static_cast<int>(value / 10'000), value / 100 % 100,
                value % 100};
    }
    if (part.digits.size() == 4 && has_severity) {
        return {date_form::klog, begin, 0, value / 100, value % 100};
    }
    return {};
}

written_date around_month_name(const date_part& first, const date_part& month,
                               const date_part& last, char separator) noexcept {
    if (is_year(last.digits)) {
        return first.is_short() ? whole_date(first.begin, last, month, first) : written_date();
    }
    if (!last.is_short()) {
        return {};
    }
    if (is_year(first.digits)) {
        return whole_date(first.begin, first, month, last);
    }
    if (first.is_short() && separator != ' ') {
        return {date_form::ambiguous, first.begin};
    }
    return {date_form::named, month.begin, 0, month.value(), last.value()};
}

written_date in_numbers(const date_part& first, const date_part& middle, const date_part& last,
                        char separator) noexcept {
    if (is_year(first.digits) && last.is_short()) {
        return whole_date(first.begin, first, middle, last);
    }
    if (first.is_short() && (last.is_short() || is_year(last.digits))) {
        return {date_form::ambiguous, first.begin};
    }
    if (first.digits.empty() && middle.digits.size() == 2 && last.digits.size() == 2) {
        const date_form form = separator == '-' ? date_form::logcat : date_form::ambiguous;
        return {form, middle.begin, 0, middle.value(), last.value()};
    }
    return {};
}

written_date any_date_before(const line_text& line, std::size_t end) noexcept {
    const date_part last = part_before(line, end);
    if (last.named_month != 0) {
        const date_part day = neighbour(line, last, ' ');
        return day.is_short()
                   ? written_date{date_form::named, day.begin, 0, last.value(), day.value()}
                   : written_date();
    }
    if (last.digits.empty() || last.digits.size() > 8) {
        return {};
    }
    const char separator = line[last.begin - 1];
    if (last.digits.size() == 8 || !is_one_of(separator, "-/. ")) {
        return packed_date(line, last);
    }
    const date_part middle = neighbour(line, last, separator);
    if (middle.named_month == 0 && !middle.is_short()) {
        return {};
    }
    const date_part first = neighbour(line, middle, separator);
    if (middle.named_month != 0) {
        return around_month_name(first, middle, last, separator);
    }
    if (first.named_month != 0 && is_year(last.digits)) {
        return whole_date(first.begin, last, first, middle);
    }
    return separator == ' ' ? written_date() : in_numbers(first, middle, last, separator);
}

}  // namespace

written_date date_before(const line_text& line, std::size_t end) noexcept {
    const written_date date = any_date_before(line, end);
    return date.form == date_form::none || line.is_inside_name(date.begin) ? written_date() : date;
}

}  // namespace huffstream::stamps
