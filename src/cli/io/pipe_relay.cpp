#include "cli/io/pipe_relay.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <array>
#include <cerrno>

namespace huffstream::cli {

pipe_relay::pipe_relay() noexcept {
    constexpr int size = 256 << 10;
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) {
        return;
    }
    read_end_ = descriptor(ends[0]);
    write_end_ = descriptor(ends[1]);
    // Nobody else would empty it, so a write must take what fits and return.
    if (::fcntl(ends[1], F_SETFL, O_NONBLOCK) != 0 || ::fcntl(ends[1], F_SETPIPE_SZ, size) < 0) {
        write_end_.close();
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
            wait_for(pipe, POLLOUT);
        } else if (size == 0 || errno != EINTR) {
            write_end_.close();
        }
    }
    return bytes;
}

}  // namespace huffstream::cli
