#pragma once

#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <string>
#include <system_error>

#include <huffstream/error.hpp>

namespace huffstream::archives {

/// Closes a descriptor whose close cannot lose anything: one for reading, or of a nameless file.
class owned_descriptor {
public:
    explicit owned_descriptor(int descriptor) noexcept : descriptor_(descriptor) {}
    owned_descriptor(const owned_descriptor&) = delete;
    owned_descriptor& operator=(const owned_descriptor&) = delete;
    ~owned_descriptor() { ::close(descriptor_); }

    [[nodiscard]] int get() const noexcept { return descriptor_; }

private:
    int descriptor_;
};

/// The `errc::io` for the system call that has just failed.
inline error system_failure(const char* action, std::uint64_t position = 0) {
    const int cause = errno;
    return {errc::io, action + (": " + std::generic_category().message(cause)), position};
}

}  // namespace huffstream::archives
