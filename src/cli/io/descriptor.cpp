#include "io/descriptor.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>

#include "common/failure.hpp"

namespace huffstream::cli {

descriptor open_file(const std::string& path, int flags, mode_t mode) {
    int number = -1;
    do {
        number = ::open(path.c_str(), flags | O_NOCTTY | O_CLOEXEC, mode);
    } while (number < 0 && errno == EINTR);
    return descriptor(number);
}

bool write_all(int file, std::span<const std::byte> bytes) noexcept {
    errno = platform::try_write_all(file, bytes);
    return errno == 0;
}

}  // namespace huffstream::cli
