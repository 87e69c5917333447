#pragma once

// Between bytes and the characters of a listing.

#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

namespace huffstream::explain {

/// What is wrong with a listing. The parser adds the line.
class listing_fault : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Stands for bytes that are no character.
inline constexpr char32_t not_a_character = 0xFFFD;

/// Reads UTF-8, or UTF-16 that starts with a byte-order mark, as PowerShell writes it. It drops
/// byte-order marks and turns CRLF and CR into LF.
class text_decoder {
public:
    /// Both return the characters that were completed, which are valid until the next call.
    std::u32string_view decode(std::span<const std::byte> bytes);
    std::u32string_view finish();

private:
    enum class encoding : std::uint8_t { unknown, utf8, utf16_little, utf16_big };

    void detect(std::uint8_t byte);
    void take_utf8(std::uint8_t byte);
    void take_utf16(std::uint8_t byte);
    void emit(char32_t character);

    encoding encoding_ = encoding::unknown;
    /// The first byte of the text, or of a UTF-16 unit.
    std::uint8_t held_ = 0;
    bool holding_ = false;
    /// An unfinished character, the bytes or units that it lacks, and the least that it may be.
    char32_t partial_ = 0;
    unsigned missing_ = 0;
    char32_t least_ = 0;
    bool after_return_ = false;
    std::u32string characters_;
};

std::string to_utf8(char32_t character);

/// A symbol as listings spell it, in printable ASCII: 'a', '\n' or 0xE9.
std::string symbol_name(std::byte symbol);

/// The same for a message: a character beyond ASCII is U+00E9.
std::string character_name(char32_t character);

/// "1 byte", "2 bytes".
std::string counted(std::uint64_t number, std::string_view noun);

}  // namespace huffstream::explain
