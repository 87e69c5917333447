#include <huffstream/platform/pipes.hpp>

#include <sys/ioctl.h>
#include <unistd.h>

#include <limits>

#include <huffstream/platform/signals.hpp>

#include "platform/calls.hpp"
#include "platform/system.hpp"

namespace huffstream::platform {
namespace {

int poll_timeout(std::chrono::steady_clock::time_point deadline) {
    using clock = std::chrono::steady_clock;
    if (deadline == clock::time_point::max()) {
        return -1;
    }
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - clock::now()).count();
    return static_cast<int>(std::clamp<std::int64_t>(left, 0, std::numeric_limits<int>::max()));
}

}  // namespace

std::size_t bytes_waiting(int file) noexcept {
    int size = 0;
    return ::ioctl(file, FIONREAD, &size) == 0 && size > 0 ? static_cast<std::size_t>(size) : 0;
}

bool wait_for_input(int file, std::chrono::steady_clock::time_point deadline) {
    std::array<pollfd, 2> watched = {{{file, POLLIN, 0}, {signals::wake_descriptor(), POLLIN, 0}}};
    if (::poll(watched.data(), watched.size(), poll_timeout(deadline)) < 0 && errno != EINTR) {
        throw system_error("wait for input", errno);
    }
    if (watched[1].revents != 0) {
        signals::clear_wake();
    }
    return watched[0].revents != 0;
}

bool wait_writable(int file, std::chrono::milliseconds timeout) noexcept {
    pollfd watched{file, POLLOUT, 0};
    return ::poll(&watched, 1, static_cast<int>(timeout.count())) != 0;
}

bool wait_for_hangup(int output, std::chrono::milliseconds time) noexcept {
    const int timeout = static_cast<int>(time.count());
    pollfd watched{output, 0, 0};
    if (::poll(&watched, 1, timeout) <= 0) {
        return false;
    }
    if ((watched.revents & POLLNVAL) != 0) {  // macOS cannot poll a device
        ::poll(nullptr, 0, timeout);
        return false;
    }
    return true;
}

#if HUFFSTREAM_LINUX

pipe_relay::pipe_relay() noexcept {
    constexpr int size = 256 << 10;
    // Nobody else would empty it, so a write must take what fits and return.
    private_pipe pipe = make_private_pipe();
    // Reading must block, or splice would not wait for room in the other pipe either.
    if (pipe.write_end && ::fcntl(pipe.read_end.get(), F_SETFL, 0) == 0 &&
        ::fcntl(pipe.write_end.get(), F_SETPIPE_SZ, size) >= 0) {
        read_end_ = std::move(pipe.read_end);
        write_end_ = std::move(pipe.write_end);
    }
}

std::span<const std::byte> pipe_relay::send(int pipe, std::span<const std::byte> bytes) noexcept {
    std::size_t held = 0;
    while (write_end_ && !bytes.empty()) {
        const bool filling = held == 0;
        const ssize_t size = filling ? ::write(write_end_.get(), bytes.data(), bytes.size())
                                     : ::splice(read_end_.get(), nullptr, pipe, nullptr, held, 0);
        if (size > 0 && filling) {
            held = static_cast<std::size_t>(size);
        } else if (size > 0) {
            held -= static_cast<std::size_t>(size);
            bytes = bytes.subspan(static_cast<std::size_t>(size));
        } else if (size < 0 && errno == EAGAIN && !filling) {
            wait_until_ready(pipe, POLLOUT);
        } else if (size == 0 || errno != EINTR) {
            write_end_.close();
        }
    }
    return bytes;
}

#else

pipe_relay::pipe_relay() noexcept = default;

std::span<const std::byte> pipe_relay::send(int /*pipe*/,
                                            std::span<const std::byte> bytes) noexcept {
    return bytes;
}

#endif

}  // namespace huffstream::platform
