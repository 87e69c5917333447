#pragma once

// Moving between the lines of a text.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "base/bytes.hpp"

namespace huffstream::searching {

inline byte_view as_bytes(std::string_view text) noexcept {
    return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

/// The first newline from `at` on, or else the text's size.
inline std::size_t line_end(std::string_view text, std::size_t at) noexcept {
    return std::min(text.find('\n', at), text.size());
}

/// The place after the last newline before `at`, or else 0.
inline std::size_t line_start(std::string_view text, std::size_t at) noexcept {
    constexpr std::uint64_t each_byte = 0x0101010101010101;
    constexpr std::uint64_t low_bits = 0x7F * each_byte;
    for (; at >= 8; at -= 8) {
        // Adding 7F to a byte's low bits sets its top bit unless they are all 0.
        const std::uint64_t word = load<std::uint64_t>(&as_bytes(text)[at - 8]) ^ '\n' * each_byte;
        if (const std::uint64_t zeros = ~(((word & low_bits) + low_bits) | word | low_bits)) {
            return at - static_cast<std::size_t>(std::countl_zero(zeros)) / 8;
        }
    }
    while (at != 0 && text[at - 1] != '\n') {
        --at;
    }
    return at;
}

/// Where the line starts that is `count` before the one at `at`, or else 0.
inline std::size_t lines_back(std::string_view text, std::size_t at, std::uint64_t count) noexcept {
    for (at = line_start(text, at); count != 0 && at != 0; --count) {
        at = line_start(text, at - 1);
    }
    return at;
}

}  // namespace huffstream::searching
