#include "search/utf16.hpp"

#include <utility>

#include "search/text_lines.hpp"

namespace huffstream::searching {
namespace {

constexpr char32_t replacement_character = 0xFFFD;
constexpr char32_t first_high_surrogate = 0xD800;
constexpr char32_t first_low_surrogate = 0xDC00;
constexpr char32_t surrogate_bits = 0x3FF;

}  // namespace

std::optional<utf16_converter> utf16_converter::after_mark(std::uint8_t first,
                                                           std::uint8_t second) {
    if ((first == 0xFF && second == 0xFE) || (first == 0xFE && second == 0xFF)) {
        return utf16_converter(first == 0xFE);
    }
    return std::nullopt;
}

std::string_view utf16_converter::convert(std::string_view piece, std::uint64_t offset) {
    converted_.clear();
    for (const std::uint8_t byte : as_bytes(piece)) {
        if (offset++ % 2 == 0) {
            first_byte_ = byte;
        } else if (const auto first = std::exchange(first_byte_, std::nullopt)) {
            add_unit(big_endian_ ? char32_t{*first} << 8 | byte : char32_t{byte} << 8 | *first);
        }
    }
    return converted_;
}

std::string_view utf16_converter::finish() {
    converted_.clear();
    if (first_byte_ || high_surrogate_ != 0) {
        add_character(replacement_character);
    }
    first_byte_.reset();
    high_surrogate_ = 0;
    return converted_;
}

void utf16_converter::add_unit(char32_t unit) {
    const char32_t kind = unit & ~surrogate_bits;
    if (const char32_t high = std::exchange(high_surrogate_, 0); high != 0) {
        if (kind == first_low_surrogate) {
            add_character(0x10000 + ((high & surrogate_bits) << 10 | (unit & surrogate_bits)));
            return;
        }
        add_character(replacement_character);
    }
    if (kind == first_high_surrogate) {
        high_surrogate_ = unit;
    } else {
        add_character(kind == first_low_surrogate ? replacement_character : unit);
    }
}

void utf16_converter::add_character(char32_t character) {
    if (character < 0x80) {
        converted_ += static_cast<char>(character);
        return;
    }
    // The first byte starts with a one bit for each byte, and the others carry six bits each.
    unsigned more = character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
    converted_ += static_cast<char>(0xFF80U >> more | character >> 6 * more);
    while (more-- != 0) {
        converted_ += static_cast<char>(0x80 | (character >> 6 * more & 0x3F));
    }
}

}  // namespace huffstream::searching
