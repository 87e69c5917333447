#pragma once

// What every layer uses: spans of bytes here, reusable memory in buffer.hpp, and in malformed.hpp
// the exception for a bad payload. error.cpp defines the public `error`.
//
// Inside the library a byte is a std::uint8_t. The public headers use std::byte.

#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>

namespace huffstream {

static_assert(std::endian::native == std::endian::little,
              "load and store assume the format's order");

using byte_view = std::span<const std::uint8_t>;
using byte_span = std::span<std::uint8_t>;

inline byte_view as_numbers(std::span<const std::byte> bytes) noexcept {
    return {reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()};
}

inline byte_span as_writable_numbers(std::span<std::byte> bytes) noexcept {
    return {reinterpret_cast<std::uint8_t*>(bytes.data()), bytes.size()};
}

inline std::string_view as_text(byte_view bytes) noexcept {
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

/// Reads a little-endian number at any alignment.
template <std::unsigned_integral Number>
Number load(const std::uint8_t* from) noexcept {
    Number value;
    std::memcpy(&value, from, sizeof value);
    return value;
}

/// Writes a little-endian number at any alignment.
template <std::unsigned_integral Number>
void store(std::uint8_t* to, Number value) noexcept {
    std::memcpy(to, &value, sizeof value);
}

/// memcpy that accepts the null pointer of an empty span.
inline void copy_bytes(byte_view from, std::uint8_t* to) noexcept {
    if (!from.empty()) {
        std::memcpy(to, from.data(), from.size());
    }
}

}  // namespace huffstream
