#include <huffstream/platform/calendar.hpp>

namespace huffstream::platform {

std::int64_t local_offset(std::int64_t instant) noexcept {
    const auto time = static_cast<std::time_t>(instant);
    std::tm parts{};
    ::tzset();  // which localtime_r need not call
    return ::localtime_r(&time, &parts) != nullptr ? parts.tm_gmtoff : 0;
}

std::int64_t instant_of_local(std::int64_t clock) noexcept {
    const auto time = static_cast<std::time_t>(clock);
    std::tm parts{};
    ::gmtime_r(&time, &parts);
    parts.tm_isdst = -1;
    return std::mktime(&parts);
}

const char* scan_time(const char* text, const char* format, std::tm& parts) noexcept {
    return ::strptime(text, format, &parts);
}

}  // namespace huffstream::platform
