#pragma once

// Names and numbers as text. A file's name may hold any bytes, and must stay inert wherever it
// goes.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace huffstream::cli {

struct character {
    char32_t code = 0;
    std::size_t size = 0;
};

/// The character that starts `text`, if that is valid UTF-8.
std::optional<character> first_character(std::string_view text) noexcept;

/// `text` with control characters, backslashes and invalid UTF-8 written as C escapes.
std::string printable(std::string_view text);

/// `printable`, in single quotes.
std::string in_quotes(std::string_view text);

/// A JSON string, with its quotes. A byte that is not UTF-8 becomes U+FFFD.
std::string json_string(std::string_view text);

std::string with_decimals(double value, int decimals);

/// "512 B", "1.5 MiB".
std::string size_text(std::uint64_t bytes);

/// "1.53x", or "-" if nothing is compressed yet.
std::string ratio_text(std::uint64_t plain, std::uint64_t compressed);

/// "0:07", "1:02:03".
std::string duration_text(std::uint64_t seconds);

/// "1 byte", "2 bytes".
std::string counted(std::uint64_t count, std::string_view noun);

std::string align_right(const std::string& text, std::size_t width);

}  // namespace huffstream::cli
