#include "common/numbers.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <stdexcept>
#include <string>

namespace huffstream::cli {

std::optional<std::uint64_t> to_number(std::string_view text) {
    std::uint64_t value = 0;
    const char* const end = text.data() + text.size();
    const auto [stop, problem] = std::from_chars(text.data(), end, value);
    if (problem != std::errc() || stop != end) {
        return std::nullopt;
    }
    return value;
}

std::optional<std::uint64_t> to_size(std::string_view text) {
    const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
    const auto number = to_number(text.substr(0, digits));
    std::string unit(text.substr(digits));
    if (!number || unit.empty()) {
        return number;
    }
    for (char& letter : unit) {
        letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    }
    const std::size_t power = std::string_view("kmgt").find(unit.front());
    if (power == std::string_view::npos || (unit.size() > 1 && unit.substr(1) != "ib")) {
        return std::nullopt;
    }
    const std::size_t shift = 10 * (power + 1);
    if (*number > largest_number >> shift) {
        return std::nullopt;
    }
    return *number << shift;
}

std::uint64_t parse_count(std::string_view text, std::uint64_t largest) {
    const auto count = to_number(text);
    if (!count || *count > largest) {
        throw std::invalid_argument(largest == largest_number
                                        ? "expected a whole number"
                                        : "expected a whole number from 0 to " +
                                              std::to_string(largest));
    }
    return *count;
}

unsigned parse_thread_count(std::string_view text) {
    constexpr std::uint64_t most_threads = 4096;
    return static_cast<unsigned>(parse_count(text, most_threads));
}

std::chrono::milliseconds parse_milliseconds(std::string_view text) {
    return std::chrono::milliseconds(parse_count(text, std::numeric_limits<std::int32_t>::max()));
}

}  // namespace huffstream::cli
