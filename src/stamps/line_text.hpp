#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace huffstream::stamps {

constexpr bool is_digit(char letter) noexcept {
    return letter >= '0' && letter <= '9';
}
constexpr bool is_upper(char letter) noexcept {
    return letter >= 'A' && letter <= 'Z';
}
constexpr char to_lower(char letter) noexcept {
    return is_upper(letter) ? static_cast<char>(letter + ('a' - 'A')) : letter;
}
constexpr bool is_letter(char letter) noexcept {
    return is_upper(letter) || (letter >= 'a' && letter <= 'z');
}
constexpr bool is_alphanumeric(char letter) noexcept {
    return is_digit(letter) || is_letter(letter);
}
constexpr bool is_one_of(char letter, std::string_view set) noexcept {
    return std::any_of(set.begin(), set.end(), [letter](char each) { return each == letter; });
}

/// The value of at most 18 digits.
constexpr std::int64_t value_of(std::string_view digits) noexcept {
    std::int64_t value = 0;
    for (const char digit : digits) {
        value = value * 10 + (digit - '0');
    }
    return value;
}

/// The value of the digits after a decimal point.
constexpr std::uint32_t nanoseconds_of(std::string_view digits) noexcept {
    std::uint32_t value = 0;
    for (std::size_t i = 0; i < 9; ++i) {
        value = value * 10 + (i < digits.size() ? static_cast<std::uint32_t>(digits[i] - '0') : 0);
    }
    return value;
}

/// A line that may be read anywhere: beyond either end it has zeros.
class line_text {
public:
    explicit line_text(std::string_view line) noexcept : line_(line) {}

    /// For the bytes after a stamp's start. It notes how far it was asked.
    char ahead(std::size_t at) noexcept {
        seen_ = std::max(seen_, at + 1);
        return (*this)[at];
    }
    bool has_ahead(std::size_t at, std::string_view text) noexcept {
        return std::all_of(text.begin(), text.end(),
                           [&](char each) { return ahead(at++) == each; });
    }
    [[nodiscard]] std::size_t seen() const noexcept { return seen_; }

    char operator[](std::size_t at) const noexcept { return at < line_.size() ? line_[at] : '\0'; }

    /// The run of bytes of a kind that starts at `begin`.
    template <bool (&IsOfKind)(char) noexcept>
    std::string_view run_from(std::size_t begin) noexcept {
        std::size_t end = begin;
        while (IsOfKind((*this)[end])) {
            ++end;
        }
        ahead(end);
        return end == begin ? std::string_view() : std::string_view(&line_[begin], end - begin);
    }

    /// The run that ends just before `end`.
    template <bool (&IsOfKind)(char) noexcept>
    [[nodiscard]] std::string_view run_before(std::size_t end) const noexcept {
        std::size_t begin = end;
        while (IsOfKind((*this)[begin - 1])) {
            --begin;
        }
        return end == begin ? std::string_view() : std::string_view(&line_[begin], end - begin);
    }

    /// The same, without the m of a colour code before it.
    template <bool (&IsOfKind)(char) noexcept>
    [[nodiscard]] std::string_view word_before(std::size_t end) const noexcept {
        std::string_view word = run_before<IsOfKind>(end);
        if (!word.empty() && colour_before(end - word.size() + 1) != 0) {
            word.remove_prefix(1);
        }
        return word;
    }

    /// The size of the colour code that ends just before `end`, from its bracket on; 0 if none
    /// does. The escape before it is not asked for, since JSON and syslog spell it their own ways.
    [[nodiscard]] std::size_t colour_before(std::size_t end) const noexcept {
        if ((*this)[end - 1] != 'm') {
            return 0;
        }
        std::size_t at = end - 2;
        while (is_digit((*this)[at]) || (*this)[at] == ';') {
            --at;
        }
        return (*this)[at] == '[' ? end - at : 0;
    }

    /// Whether what starts here goes on from a word, a path or a file's name.
    [[nodiscard]] bool is_inside_name(std::size_t begin) const noexcept {
        const char before = (*this)[begin - 1];
        if (is_alphanumeric(before)) {
            return colour_before(begin) == 0;
        }
        return is_one_of(before, "./_-") && is_alphanumeric((*this)[begin - 2]);
    }

private:
    std::string_view line_;
    std::size_t seen_ = 0;
};

}  // namespace huffstream::stamps
