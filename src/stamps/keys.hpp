#pragma once

// What the key before a value, in JSON or logfmt, says of it.

#include <cstddef>
#include <cstdint>

#include "stamps/line_text.hpp"

namespace huffstream::stamps {

enum class key_meaning : std::uint8_t {
    none,
    time_or_duration,  ///< "Launch Time", response_time
    some_time,         ///< load_timestamp, created_at
    the_time,          ///< time, ts, @timestamp
};

key_meaning key_before(const line_text& line, std::size_t value) noexcept;

}  // namespace huffstream::stamps
