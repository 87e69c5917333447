#include "cli/io/output.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <optional>

#include "cli/failure.hpp"
#include "cli/io/signals.hpp"

namespace huffstream::cli {

output::output() : name_("standard output"), standard_(true) {}

output::output(std::string name, descriptor file)
    : name_(std::move(name)), owned_(std::move(file)) {}

int output::file() const noexcept {
    return standard_ ? STDOUT_FILENO : owned_.get();
}

bool output::has_reader() const noexcept {
    file_status status{};
    return ::fstat(file(), &status) == 0 &&
           (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode) || ::isatty(file()) != 0);
}

void output::write(std::span<const std::byte> bytes) {
    const std::uint64_t before = bytes_written_;
    if (file() >= 0) {
        grow_busy_pipe(file(), before, before + bytes.size());
        std::optional<signals::blocking_write> watched;
        if (!is_stored()) {
            watched.emplace();
        }
        if (!write_all(file(), relay(bytes))) {
            fail_write();
        }
    }
    bytes_written_ = before + bytes.size();
}

void output::overlap_with_reader() noexcept {
    file_status status{};
    overlaps_ = ::fstat(file(), &status) == 0 && S_ISFIFO(status.st_mode);
}

std::span<const std::byte> output::relay(std::span<const std::byte> bytes) {
    constexpr std::size_t smallest_write = std::size_t{64} << 10;
    constexpr std::uint64_t smallest_output = std::uint64_t{1} << 20;
    if (!overlaps_ || bytes.size() < smallest_write || bytes_written_ < smallest_output) {
        return bytes;
    }
    if (!relay_) {
        relay_.emplace();
    }
    return relay_->send(file(), bytes);
}

void output::fail_write() {
    const int cause = errno;
    failed_ = true;
    signals::wake();
    if (cause == EPIPE) {
        throw reader_gone{};
    }
    errno = cause;
    if (standard_) {
        throw fatal_failure(system_failure(name_, "write"));
    }
    throw system_failure(name_, "write");
}

void output::commit(bool /*durable*/) {
    if (standard_) {
        // Closing a copy brings out delayed errors, and leaves it open for the next file.
        adopt(descriptor(::dup(STDOUT_FILENO)));
    }
    close();
}

void output::sync() const {
    if (::fsync(file()) != 0) {
        throw system_failure(name_, "sync");
    }
}

void output::sync_folder(const std::string& path) const {
    const descriptor folder = open_file(folder_of(path) + '.', O_RDONLY | O_DIRECTORY);
    if (!folder && errno == EACCES) {
        ::sync();  // a drop folder can be written to but not opened
        return;
    }
    // Some file systems have no such operation, and say EINVAL.
    if (!folder || (::fsync(folder.get()) != 0 && errno != EINVAL)) {
        throw system_failure(name_, "sync its folder");
    }
}

void output::close() {
    if (!owned_.close()) {
        throw system_failure(name_, "write");
    }
}

}  // namespace huffstream::cli
