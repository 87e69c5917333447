#pragma once

// Counts and sizes, as users write them in options.

#include <chrono>
#include <cstdint>
#include <limits>
#include <optional>
#include <string_view>

namespace huffstream::cli {

inline constexpr std::uint64_t largest_number = std::numeric_limits<std::uint64_t>::max();

/// Decimal digits, and nothing else.
std::optional<std::uint64_t> to_number(std::string_view text);

/// A number with K, M, G or T, or KiB and so on, in either case: all are powers of 1024.
std::optional<std::uint64_t> to_size(std::string_view text);

/// A number of at most `largest`. Otherwise throws `std::invalid_argument`, saying so.
std::uint64_t parse_count(std::string_view text, std::uint64_t largest = largest_number);

/// These two throw likewise.
unsigned parse_thread_count(std::string_view text);
std::chrono::milliseconds parse_milliseconds(std::string_view text);

}  // namespace huffstream::cli
