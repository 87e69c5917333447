#include "cli/io/input.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <limits>
#include <vector>

#include "cli/failure.hpp"
#include "cli/io/signals.hpp"
#include "cli/report/text.hpp"

namespace huffstream::cli {
namespace {

int poll_timeout(clock::time_point deadline) {
    if (deadline == never) {
        return -1;
    }
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - clock::now()).count();
    return static_cast<int>(std::clamp<std::int64_t>(left, 0, std::numeric_limits<int>::max()));
}

bool is_same_time(const timespec& one, const timespec& other) {
    return one.tv_sec == other.tv_sec && one.tv_nsec == other.tv_nsec;
}

}  // namespace

std::string input_name(const std::string& path) {
    if (path == standard_stream) {
        return "standard input";
    }
    return path.empty() ? "''" : printable(path);
}

input::input(const std::string& path) : path_(path), name_(input_name(path)), file_(STDIN_FILENO) {
    if (path != standard_stream) {
        owned_ = open_file(path, O_RDONLY);
        file_ = owned_.get();
    }
    if (file_ < 0 || ::fstat(file_, &status_) != 0) {
        throw system_failure(name_, "open");
    }
    if (is_regular()) {
        start_ = static_cast<std::uint64_t>(std::max<off_t>(::lseek(file_, 0, SEEK_CUR), 0));
        ::posix_fadvise(file_, 0, 0, POSIX_FADV_SEQUENTIAL);
    }
}

std::optional<std::uint64_t> input::expected_size() const noexcept {
    // Files in /proc claim to be empty.
    const auto size = static_cast<std::uint64_t>(status_.st_size);
    if (!is_regular() || size <= start_) {
        return std::nullopt;
    }
    return size - start_;
}

bool input::wait(clock::time_point deadline) const {
    if (is_regular() || ended_) {
        return true;
    }
    std::array<pollfd, 2> watched = {{{file_, POLLIN, 0}, {signals::wake_descriptor(), POLLIN, 0}}};
    if (::poll(watched.data(), watched.size(), poll_timeout(deadline)) < 0 && errno != EINTR) {
        throw system_failure(name_, "wait for input");
    }
    if (watched[1].revents != 0) {
        signals::clear_wake();
    }
    return watched[0].revents != 0;
}

std::size_t input::read(std::span<std::byte> into) {
    // A terminal reports its end only once.
    while (!ended_) {
        const ssize_t size = ::read(file_, into.data(), into.size());
        if (size > 0) {
            const std::uint64_t before = bytes_read_;
            bytes_read_ += static_cast<std::uint64_t>(size);
            grow_busy_pipe(file_, before, bytes_read_);
            return static_cast<std::size_t>(size);
        }
        if (size == 0) {
            ended_ = true;
        } else if (errno == EAGAIN) {
            wait_for(file_, POLLIN);
        } else if (errno != EINTR) {
            throw system_failure(name_, "read");
        }
    }
    return 0;
}

std::size_t input::read_fully(std::span<std::byte> into) {
    std::size_t filled = 0;
    while (filled < into.size() && !ended_) {
        filled += read(into.subspan(filled));
    }
    return filled;
}

std::size_t input::read_at(std::uint64_t position, std::span<std::byte> into) const {
    while (true) {
        const ssize_t size =
            ::pread(file_, into.data(), into.size(), static_cast<off_t>(start_ + position));
        if (size >= 0) {
            return static_cast<std::size_t>(size);
        }
        if (errno != EINTR) {
            throw system_failure(name_, "read");
        }
    }
}

void input::seek(std::uint64_t position) {
    if (::lseek(file_, static_cast<off_t>(start_ + position), SEEK_SET) < 0) {
        throw system_failure(name_, "seek");
    }
    count_read(position);
}

void input::read_rest(const sink& take) {
    std::vector<std::byte> piece(std::size_t{128} << 10);
    while (const std::size_t size = read(piece)) {
        take(std::span(piece).first(size));
    }
}

std::size_t input::waiting() const noexcept {
    int size = 0;
    if (is_regular() || ::ioctl(file_, FIONREAD, &size) != 0 || size < 0) {
        return 0;
    }
    return static_cast<std::size_t>(size);
}

void input::remove() const {
    file_status now{};
    if (::stat(path_.c_str(), &now) != 0) {
        throw system_failure(name_, "remove");
    }
    if (!is_same_file(now, status_)) {
        throw failure(name_, "not removed, because another file has taken its name");
    }
    // The change time also exposes a writer that puts the modification time back.
    if (now.st_size != status_.st_size || static_cast<std::uint64_t>(now.st_size) != bytes_read_ ||
        !is_same_time(now.st_mtim, status_.st_mtim) ||
        !is_same_time(now.st_ctim, status_.st_ctim)) {
        throw failure(name_, "not removed, because it changed while it was read");
    }
    if (::unlink(path_.c_str()) != 0) {
        throw system_failure(name_, "remove");
    }
}

}  // namespace huffstream::cli
