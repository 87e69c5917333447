#include "explain/listing_text.hpp"

#include <utility>

namespace huffstream::explain {
namespace {

constexpr char32_t byte_order_mark = 0xFEFF;
constexpr char32_t last_character = 0x10FFFF;

bool is_high_surrogate(char32_t unit) {
    return unit >= 0xD800 && unit < 0xDC00;
}

bool is_low_surrogate(char32_t unit) {
    return unit >= 0xDC00 && unit < 0xE000;
}

std::string hexadecimal(std::uint32_t number, std::size_t least_digits) {
    std::string digits;
    for (; number != 0 || digits.size() < least_digits; number /= 16) {
        digits.insert(digits.begin(), "0123456789ABCDEF"[number % 16]);
    }
    return digits;
}

}  // namespace

std::u32string_view text_decoder::decode(std::span<const std::byte> bytes) {
    characters_.clear();
    for (const std::byte next : bytes) {
        const auto byte = std::to_integer<std::uint8_t>(next);
        if (encoding_ == encoding::utf8) {
            take_utf8(byte);
        } else if (encoding_ == encoding::unknown) {
            detect(byte);
        } else {
            take_utf16(byte);
        }
    }
    return characters_;
}

std::u32string_view text_decoder::finish() {
    characters_.clear();
    if (encoding_ == encoding::unknown && std::exchange(holding_, false)) {
        take_utf8(held_);
    }
    if (holding_ || missing_ != 0) {
        emit(not_a_character);
    }
    return characters_;
}

void text_decoder::detect(std::uint8_t byte) {
    holding_ = !holding_;
    if (holding_) {
        held_ = byte;
    } else if (held_ == 0xFF && byte == 0xFE) {
        encoding_ = encoding::utf16_little;
    } else if (held_ == 0xFE && byte == 0xFF) {
        encoding_ = encoding::utf16_big;
    } else {
        encoding_ = encoding::utf8;
        take_utf8(held_);
        take_utf8(byte);
    }
}

void text_decoder::take_utf8(std::uint8_t byte) {
    if (missing_ != 0 && (byte & 0xC0U) == 0x80) {
        partial_ = partial_ << 6U | (byte & 0x3FU);
        if (--missing_ == 0) {
            emit(partial_ >= least_ ? partial_ : not_a_character);
        }
        return;
    }
    if (std::exchange(missing_, 0U) != 0) {
        emit(not_a_character);
    }
    if (byte < 0x80) {
        emit(byte);
    } else if (byte < 0xC0 || byte >= 0xF8) {
        emit(not_a_character);
    } else {
        missing_ = byte < 0xE0 ? 1 : byte < 0xF0 ? 2 : 3;
        least_ = byte < 0xE0 ? 0x80 : byte < 0xF0 ? 0x800 : 0x10000;
        partial_ = byte & (0x3FU >> missing_);
    }
}

void text_decoder::take_utf16(std::uint8_t byte) {
    holding_ = !holding_;
    if (holding_) {
        held_ = byte;
        return;
    }
    const char32_t unit = encoding_ == encoding::utf16_little ? char32_t{byte} << 8U | held_
                                                              : char32_t{held_} << 8U | byte;
    if (std::exchange(missing_, 0U) != 0) {
        if (is_low_surrogate(unit)) {
            emit(0x10000 + ((partial_ & 0x3FFU) << 10U | (unit & 0x3FFU)));
            return;
        }
        emit(not_a_character);
    }
    if (is_high_surrogate(unit)) {
        partial_ = unit;
        missing_ = 1;
    } else {
        emit(unit);
    }
}

void text_decoder::emit(char32_t character) {
    const bool after_return = std::exchange(after_return_, character == '\r');
    if (character == byte_order_mark || (character == '\n' && after_return)) {
        return;
    }
    if (character > last_character || is_high_surrogate(character) || is_low_surrogate(character)) {
        character = not_a_character;
    }
    characters_.push_back(character == '\r' ? U'\n' : character);
}

std::string to_utf8(char32_t character) {
    if (character < 0x80) {
        return {static_cast<char>(character)};
    }
    const unsigned tail = character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
    std::string bytes(1, static_cast<char>(0xFF80U >> tail | character >> (6 * tail)));
    for (unsigned left = tail; left-- > 0;) {
        bytes += static_cast<char>(0x80U | (character >> (6 * left) & 0x3FU));
    }
    return bytes;
}

std::string symbol_name(std::byte symbol) {
    const auto character = std::to_integer<char>(symbol);
    constexpr std::string_view escaped = "\n\r\t\\'";
    if (const std::size_t place = escaped.find(character); place != std::string_view::npos) {
        return {'\'', '\\', "nrt\\'"[place], '\''};
    }
    if (character >= ' ' && character <= '~') {
        return {'\'', character, '\''};
    }
    return "0x" + hexadecimal(std::to_integer<std::uint32_t>(symbol), 2);
}

std::string character_name(char32_t character) {
    if (character == not_a_character) {
        return "a byte that is not UTF-8";
    }
    return character < 0x80 ? symbol_name(static_cast<std::byte>(character))
                            : "U+" + hexadecimal(character, 4);
}

std::string counted(std::uint64_t number, std::string_view noun) {
    return std::to_string(number).append(" ").append(noun).append(number == 1 ? "" : "s");
}

}  // namespace huffstream::explain
