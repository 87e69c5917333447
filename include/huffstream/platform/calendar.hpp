#pragma once

// The C library's knowledge of the local zone, and its reader of times.

#include <cstdint>
#include <ctime>

namespace huffstream::platform {

/// The seconds by which local clocks are ahead of UTC at an instant.
std::int64_t local_offset(std::int64_t instant) noexcept;

/// When local clocks show this time, which is counted from 1970 as if it were UTC.
std::int64_t instant_of_local(std::int64_t clock) noexcept;

/// strptime: returns where the match ends, or null.
const char* scan_time(const char* text, const char* format, std::tm& parts) noexcept;

}  // namespace huffstream::platform
