#include "stamps/zones.hpp"

namespace huffstream::stamps {
namespace {

/// After UTC or GMT, the hours may have one digit.
std::optional<written_zone> offset_at(line_text& line, std::size_t begin,
                                      bool follows_name) noexcept {
    char sign = line.ahead(begin);
    constexpr std::string_view escaped_plus = "\\u002B";
    if (sign == '\\' && line.has_ahead(begin, escaped_plus)) {
        sign = '+';
        begin += escaped_plus.size() - 1;
    }
    if (sign != '+' && sign != '-') {
        return std::nullopt;
    }
    const std::string_view digits = line.run_from<is_digit>(begin + 1);
    if (digits.size() != 2 && digits.size() != 4 && !(follows_name && digits.size() == 1)) {
        return std::nullopt;
    }
    std::size_t end = begin + 1 + digits.size();
    std::string_view minute_digits = digits.substr(std::min<std::size_t>(digits.size(), 2));
    if (minute_digits.empty() && line[end] == ':') {
        if (const std::string_view more = line.run_from<is_digit>(end + 1); more.size() == 2) {
            minute_digits = more;
            end += 3;
        }
    }
    // A dash may as well stand between fields: 10:30:05-10.0.0.1, 10:30:05-1200-INFO.
    if (sign == '-' &&
        (line.ahead(end) == '-' || (line[end] == '.' && is_digit(line.ahead(end + 1))))) {
        return std::nullopt;
    }
    const std::int64_t hours = value_of(digits.substr(0, 2));
    const std::int64_t minutes = value_of(minute_digits);
    // No zone in use is otherwise, so this keeps most other signed numbers out.
    if (hours > 14 || minutes > 45 || minutes % 15 != 0) {
        return std::nullopt;
    }
    return written_zone{end,
                        static_cast<std::int16_t>((hours * 60 + minutes) * (sign == '-' ? -1 : 1))};
}

}  // namespace

std::optional<written_zone> zone_at(line_text& line, std::size_t begin) noexcept {
    if (!is_letter(line.ahead(begin))) {
        return offset_at(line, begin, false);
    }
    const std::string_view word = line.run_from<is_letter>(begin);
    const std::size_t end = begin + word.size();
    if (word == "Z" || word == "z") {
        return written_zone{end, 0};
    }
    for (const named_zone& zone : named_zones) {
        if (zone.name[0] == word[0] && zone.name == word) {
            const auto shifted = zone.offset == 0 ? offset_at(line, end, true) : std::nullopt;
            return shifted.value_or(written_zone{end, zone.offset});
        }
    }
    return std::nullopt;
}

}  // namespace huffstream::stamps
