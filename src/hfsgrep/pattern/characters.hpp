#pragma once

// Characters as grep sees them: bytes in the C locale, and code points in a UTF-8 one.

#include <cstddef>
#include <cstdint>
#include <cwctype>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace huffstream::hfsgrep {

enum class encoding : std::uint8_t { bytes, utf8 };

/// Takes the locale from the environment. Throws `failure` for a multibyte one that is not UTF-8.
encoding adopt_locale();

inline constexpr char32_t last_ascii = 0x7F;
inline constexpr char32_t last_byte = 0xFF;
inline constexpr char32_t last_character = 0x10FFFF;

/// A byte that is no part of a character stands for itself as one of the surrogates, which no valid
/// text holds.
constexpr char32_t stray_byte(std::uint8_t byte) noexcept {
    return char32_t{0xDC00} + byte;
}
constexpr bool is_stray_byte(char32_t character) noexcept {
    return (character & ~last_byte) == stray_byte(0);
}

/// Removes the first character of a text that is not empty.
char32_t take_character(std::string_view& text, encoding coding) noexcept;
void append_utf8(std::string& text, char32_t character);
bool is_ascii(std::string_view text) noexcept;
bool is_valid_utf8(std::string_view text) noexcept;
bool is_word_character(char32_t character, encoding coding) noexcept;

/// The character, and then those that match it when case is ignored.
std::u32string in_any_case(char32_t character, encoding coding);

/// The first and the last.
using character_range = std::pair<char32_t, char32_t>;

/// What a bracket expression, a dot or `\w` matches.
struct character_set {
    std::vector<character_range> ranges{};
    std::vector<std::wctype_t> classes{};
    bool is_negated = false;

    /// Its members up to `last`, in order and apart.
    [[nodiscard]] std::vector<character_range> members(char32_t last, encoding coding) const;

    /// False only if all its members are ASCII.
    [[nodiscard]] bool may_exceed_ascii() const;
};

}  // namespace huffstream::hfsgrep
