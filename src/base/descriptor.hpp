#pragma once

#include <unistd.h>

#include <cerrno>
#include <utility>

namespace huffstream {

/// Owns a file descriptor, or none if it is negative.
class descriptor {
public:
    explicit descriptor(int number = -1) noexcept : number_(number) {}
    descriptor(descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    descriptor& operator=(descriptor&& other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }
    ~descriptor() { close(); }

    [[nodiscard]] int get() const noexcept { return number_; }
    explicit operator bool() const noexcept { return number_ >= 0; }

    /// False, with `errno`, if it failed. NFS reports a full disk only here.
    bool close() noexcept {
        // After EINTR the descriptor is closed all the same.
        return number_ < 0 || ::close(std::exchange(number_, -1)) == 0 || errno == EINTR;
    }

private:
    int number_;
};

}  // namespace huffstream
