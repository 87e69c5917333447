#pragma once

#include <string>

#include <huffstream/time_range.hpp>

namespace huffstream::test {

inline sink appending_to(std::string& text) {
    return [&text](std::span<const std::byte> bytes) {
        text.append(reinterpret_cast<const char*>(bytes.data()), bytes.size());
    };
}

inline std::string plain_in_range(const std::string& log, const time_range& range) {
    std::string lines;
    extract_plain(byte_source::memory(std::as_bytes(std::span(log))), range, appending_to(lines));
    return lines;
}

}  // namespace huffstream::test
