#pragma once

// RE2 knows only ASCII words, has no `\<` or `\>`, and takes some invalid UTF-8 for characters. So
// where that matters it is shown the line in another form.

#include <cstdint>
#include <string>

#include "pattern/expression.hpp"

namespace huffstream::hfsgrep {

enum class line_form : std::uint8_t {
    /// As it is, with a character in each byte. `\<` and `\>` become `\b`, which matches more, and
    /// `-w` takes in the bytes on either side.
    bytes,
    /// As UTF-8, with each stray byte as the character that stands for it.
    characters,
    /// The same with a mark on both sides of each character: `word_mark` for a word's, and
    /// otherwise a newline. RE2's `\b`, and its `^` and `$` for many lines, then tell every edge:
    ///
    ///   line     é.           (N is a newline)
    ///   marked   _é_N.N
    ///
    /// A match runs on into the next character, which shows that it ends between two.
    marked,
};

inline constexpr char word_mark = '_';
/// Stands for a real one in a marked line.
inline constexpr char32_t marked_underscore = stray_byte(word_mark);

/// RE2 takes no larger count, nor nested ones whose product is larger.
inline constexpr unsigned largest_re2_count = 1000;

std::string spell_for_re2(const pattern& wanted, line_form form);

/// Gives a line one of the last two forms.
struct line_converter {
    encoding coding = encoding::bytes;
    bool has_marks = false;
    /// For `\b` grep reads a stray byte as Latin-1, but for `-w` it is never a letter.
    bool has_stray_letters = false;

    /// The result is in `room`, unless the line can stay as it is.
    std::string_view convert(std::string_view line, std::string& room) const;
    /// Moves one character from `line` to `converted`.
    void convert_character(std::string_view& line, std::string& converted) const;
};

}  // namespace huffstream::hfsgrep
