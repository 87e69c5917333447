#include "common/text.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <optional>

namespace huffstream::cli {

std::optional<character> first_character(std::string_view text) noexcept {
    const auto lead = static_cast<unsigned char>(text.front());
    if (lead < 0x80) {
        return character{lead, 1};
    }
    const std::size_t size = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || lead > 0xF4 || text.size() < size) {
        return std::nullopt;
    }
    char32_t code = lead & (0x7FU >> size);
    for (const char next : text.substr(1, size - 1)) {
        const auto byte = static_cast<unsigned char>(next);
        if ((byte & 0xC0U) != 0x80) {
            return std::nullopt;
        }
        code = code << 6U | (byte & 0x3FU);
    }
    constexpr std::array<char32_t, 5> smallest = {0, 0, 0x80, 0x800, 0x10000};
    if (code < smallest[size] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) {
        return std::nullopt;
    }
    return character{code, size};
}

namespace {

/// Whether it moves the cursor, starts an escape sequence or reorders the text around it.
bool is_control(char32_t code) {
    return code < 0x20 || (code >= 0x7F && code <= 0x9F) || code == 0x61C || code == 0x200E ||
           code == 0x200F || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
}

std::string hex(char32_t value, std::size_t digits) {
    std::string text(digits, '0');
    for (std::size_t i = digits; i-- > 0; value >>= 4U) {
        text[i] = "0123456789abcdef"[value & 15U];
    }
    return text;
}

std::string escaped(char byte) {
    switch (byte) {
        case '\n':
            return "\\n";
        case '\r':
            return "\\r";
        case '\t':
            return "\\t";
        case '\\':
            return "\\\\";
        default:
            return "\\x" + hex(static_cast<unsigned char>(byte), 2);
    }
}

std::string two_digits(std::uint64_t value) {
    return {static_cast<char>('0' + value / 10), static_cast<char>('0' + value % 10)};
}

}  // namespace

std::string printable(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        const auto next = first_character(text);
        if (next && !is_control(next->code) && next->code != '\\') {
            result += text.substr(0, next->size);
            text.remove_prefix(next->size);
        } else {
            result += escaped(text.front());
            text.remove_prefix(1);
        }
    }
    return result;
}

std::string in_quotes(std::string_view text) {
    return '\'' + printable(text) + '\'';
}

std::string json_string(std::string_view text) {
    std::string result = "\"";
    while (!text.empty()) {
        const auto next = first_character(text);
        if (!next) {
            result += "\\ufffd";
        } else if (is_control(next->code)) {
            result += "\\u" + hex(next->code, 4);
        } else {
            result += next->code == '"' || next->code == '\\' ? "\\" : "";
            result += text.substr(0, next->size);
        }
        text.remove_prefix(next ? next->size : 1);
    }
    return result + '"';
}

std::string with_decimals(double value, int decimals) {
    std::array<char, 48> text{};
    std::snprintf(text.data(), text.size(), "%.*f", decimals, value);
    return text.data();
}

std::string size_text(std::uint64_t bytes) {
    if (bytes < 1024) {
        return std::to_string(bytes) + " B";
    }
    constexpr std::array units = {" KiB", " MiB", " GiB", " TiB", " PiB", " EiB"};
    double value = static_cast<double>(bytes) / 1024;
    std::size_t unit = 0;
    while (value >= 1023.95) {
        value /= 1024;
        ++unit;
    }
    return with_decimals(value, 1) + units.at(unit);
}

std::string ratio_text(std::uint64_t plain, std::uint64_t compressed) {
    if (compressed == 0) {
        return "-";
    }
    return with_decimals(static_cast<double>(plain) / static_cast<double>(compressed), 2) + 'x';
}

std::string duration_text(std::uint64_t seconds) {
    const std::uint64_t minutes = seconds / 60;
    const std::string start = minutes < 60
                                  ? std::to_string(minutes)
                                  : std::to_string(minutes / 60) + ':' + two_digits(minutes % 60);
    return start + ':' + two_digits(seconds % 60);
}

std::string counted(std::uint64_t count, std::string_view noun) {
    return std::to_string(count) + ' ' + std::string(noun) + (count == 1 ? "" : "s");
}

std::string align_right(const std::string& text, std::size_t width) {
    return std::string(width - std::min(width, text.size()), ' ') + text;
}

}  // namespace huffstream::cli
