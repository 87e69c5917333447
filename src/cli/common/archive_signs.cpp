#include "common/archive_signs.hpp"

#include <algorithm>
#include <cctype>
#include <cstring>

#include <huffstream/archive.hpp>
#include <huffstream/huffstream.hpp>

namespace huffstream::cli {

bool has_archive_name(std::string_view path, std::string_view suffix) {
    const auto same_letter = [](unsigned char one, unsigned char other) {
        return std::tolower(one) == std::tolower(other);
    };
    const auto ends_at = [&](std::size_t end) {
        return end >= suffix.size() &&
               std::ranges::equal(path.substr(end - suffix.size(), suffix.size()), suffix,
                                  same_letter) &&
               (end == path.size() || std::isdigit(static_cast<unsigned char>(path[end])) == 0);
    };
    return ends_at(path.size()) || ends_at(path.find_last_not_of("0123456789.-_") + 1);
}

bool is_ascii_text(std::span<const std::byte> bytes) {
    return std::ranges::all_of(
        bytes, [](std::byte each) { return each != std::byte{0} && each < std::byte{0x80}; });
}

bool holds_frame(std::span<const std::byte> bytes) {
    constexpr int first_byte_of_frame = 0xF5;
    while (const auto* found = static_cast<const std::byte*>(
               std::memchr(bytes.data(), first_byte_of_frame, bytes.size()))) {
        bytes = bytes.subspan(static_cast<std::size_t>(found - bytes.data()));
        if (bytes.size() >= signature_size && is_archive(bytes)) {
            return true;
        }
        bytes = bytes.subspan(1);
    }
    return false;
}

}  // namespace huffstream::cli
