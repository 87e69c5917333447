#include "archive/input.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <memory>
#include <utility>
#include <vector>

#include "archive/system_failure.hpp"
#include "base/descriptor.hpp"
#include "frame/header.hpp"

namespace huffstream::archives {
namespace {

static_assert(sizeof(off_t) == 8, "archives outgrow 4 GiB");

std::size_t read_next(int number, std::span<std::byte> out) {
    while (true) {
        const ssize_t count = ::read(number, out.data(), out.size());
        if (count >= 0) {
            return static_cast<std::size_t>(count);
        }
        if (errno == EAGAIN) {
            pollfd readable{number, POLLIN, 0};
            ::poll(&readable, 1, -1);
        } else if (errno != EINTR) {
            throw system_failure("cannot read");
        }
    }
}

std::size_t read_at(int number, std::uint64_t position, std::span<std::byte> out) {
    while (true) {
        const ssize_t count = ::pread(number, out.data(), out.size(), static_cast<off_t>(position));
        if (count >= 0) {
            return static_cast<std::size_t>(count);
        }
        if (errno != EINTR) {
            throw system_failure("cannot read", position);
        }
    }
}

struct stat status_of(int number) {
    struct stat status {};
    if (::fstat(number, &status) != 0) {
        throw system_failure("cannot read");
    }
    return status;
}

off_t seek(int number, off_t distance, int from) {
    const off_t position = ::lseek(number, distance, from);
    if (position < 0) {
        throw system_failure("cannot seek");
    }
    return position;
}

/// `owner`, if not null, keeps the descriptor open.
input make_input(int number, const std::shared_ptr<descriptor>& owner) {
    const auto mode = status_of(number).st_mode;
    if (!S_ISREG(mode) && !S_ISBLK(mode)) {
        return pipe_input(
            [number, owner](std::span<std::byte> out) { return read_next(number, out); });
    }
    const off_t start = seek(number, 0, SEEK_CUR);
    off_t disk_size = 0;  // fstat does not give it
    if (S_ISBLK(mode)) {
        disk_size = seek(number, 0, SEEK_END);
        seek(number, start, SEEK_SET);
    }
    return {[number, start, owner](std::uint64_t position, std::span<std::byte> out) {
                return read_at(number, static_cast<std::uint64_t>(start) + position, out);
            },
            [number, start, disk_size, owner] {
                const off_t end = std::max({status_of(number).st_size, disk_size, start});
                return static_cast<std::uint64_t>(end - start);
            }};
}

std::size_t copy_from(std::span<const std::byte> bytes, std::uint64_t position,
                      std::span<std::byte> out) noexcept {
    const auto rest = bytes.subspan(std::min<std::uint64_t>(position, bytes.size()));
    const std::size_t count = std::min(rest.size(), out.size());
    std::copy_n(rest.begin(), count, out.begin());
    return count;
}

class bulk_reader {
public:
    explicit bulk_reader(const input& file) noexcept : file_(&file) {}

    std::size_t operator()(std::uint64_t position, std::span<std::byte> out) {
        const std::uint64_t distance = std::max(position, last_) - std::min(position, last_);
        crowd_ = out.size() <= near && distance <= near ? crowd_ + 1 : 0;
        last_ = position;
        if (crowd_ >= telling_crowd && !holds(position)) {
            // Aligned, to serve either direction. A read that throws leaves the old bytes valid.
            const std::uint64_t start = position - position % bulk_size;
            std::vector<std::byte> fresh(bulk_size);
            fresh.resize(file_->read_some(start, as_writable_numbers(fresh)));
            bytes_ = std::move(fresh);
            start_ = start;
        }
        return holds(position) ? copy_from(bytes_, position - start_, out)
                               : file_->read(position, out);
    }

private:
    static constexpr std::size_t near = 2048;
    static constexpr std::size_t telling_crowd = 16;
    static constexpr std::size_t bulk_size = std::size_t{1} << 14;

    [[nodiscard]] bool holds(std::uint64_t position) const noexcept {
        return position >= start_ && position - start_ < bytes_.size();
    }

    const input* file_;
    std::uint64_t last_ = 0;
    std::size_t crowd_ = 0;
    std::uint64_t start_ = 0;
    std::vector<std::byte> bytes_;
};

}  // namespace

std::size_t input::read_some(std::uint64_t position, byte_span out) const {
    const std::size_t count = read(position, std::as_writable_bytes(out));
    if (count > out.size()) {
        throw error(errc::invalid_argument, "the source returned more bytes than it was asked for");
    }
    return count;
}

void input::read_exactly(std::uint64_t position, byte_span out) const {
    while (!out.empty()) {
        const std::size_t count = read_some(position, out);
        if (count == 0) {
            throw shrunk(position);
        }
        position += count;
        out = out.subspan(count);
    }
}

error shrunk(std::uint64_t position) {
    return frame::truncated(position, "because it shrank while it was read");
}

input descriptor_input(int number) {
    return make_input(number, nullptr);
}

input file_input(const std::string& path) {
    // Without O_NONBLOCK, opening a FIFO would wait for a writer.
    const int number = ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
    if (number < 0) {
        throw system_failure("cannot open the archive");
    }
    input file = make_input(number, std::make_shared<descriptor>(number));
    if (!file.seekable()) {
        throw error(errc::invalid_argument, "cannot seek: the archive is not a regular file");
    }
    return file;
}

input memory_input(std::span<const std::byte> bytes) {
    return {[bytes](std::uint64_t position, std::span<std::byte> out) {
                return copy_from(bytes, position, out);
            },
            [bytes] { return bytes.size(); }};
}

input bulk_input(const input& file) {
    return {bulk_reader(file), [&file] { return file.size(); }};
}

input pipe_input(sequential_source source) {
    return {[source = std::move(source)](std::uint64_t, std::span<std::byte> out) {
                return source(out);
            },
            nullptr};
}

}  // namespace huffstream::archives
