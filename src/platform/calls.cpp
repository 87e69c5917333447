#include "platform/calls.hpp"

#include <unistd.h>

#include "platform/system.hpp"

namespace huffstream::platform {

private_pipe make_private_pipe() noexcept {
    std::array<int, 2> ends{};
#if HUFFSTREAM_LINUX
    if (::pipe2(ends.data(), O_NONBLOCK | O_CLOEXEC) != 0) {
        return private_pipe();
    }
#else
    if (::pipe(ends.data()) != 0) {
        return private_pipe();
    }
    for (const int end : ends) {
        ::fcntl(end, F_SETFD, FD_CLOEXEC);
        ::fcntl(end, F_SETFL, O_NONBLOCK);
    }
#endif
    return {descriptor(ends[0]), descriptor(ends[1])};
}

std::string read_small_file(const std::string& path) {
    std::string contents;
    const descriptor file = try_open(path, O_RDONLY);
    std::array<char, 4096> piece;
    while (file) {
        const ssize_t size = ::read(file.get(), piece.data(), piece.size());
        if (size > 0) {
            contents.append(piece.data(), static_cast<std::size_t>(size));
        } else if (size == 0) {
            break;
        } else if (errno != EINTR) {
            return {};
        }
    }
    return contents;
}

}  // namespace huffstream::platform
