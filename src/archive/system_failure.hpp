#pragma once

#include <cerrno>
#include <cstdint>
#include <string>
#include <system_error>

#include <huffstream/error.hpp>

namespace huffstream::archives {

/// The `errc::io` for the system call that has just failed.
inline error system_failure(const char* action, std::uint64_t position = 0) {
    const int cause = errno;
    return {errc::io, action + (": " + std::generic_category().message(cause)), position};
}

}  // namespace huffstream::archives
