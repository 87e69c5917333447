#include "io/output.hpp"

#include <cerrno>
#include <optional>

#include <huffstream/platform/names.hpp>
#include <huffstream/platform/signals.hpp>
#include <huffstream/platform/terminal.hpp>

#include "common/failure.hpp"

namespace huffstream::cli {

output::output() : name_("standard output"), standard_(true) {}

output::output(std::string name, descriptor file)
    : name_(std::move(name)), owned_(std::move(file)) {}

int output::file() const noexcept {
    return standard_ ? platform::standard_output : owned_.get();
}

bool output::has_reader() const {
    if (is_stored() || file() < 0) {
        return false;
    }
    const platform::file_status status = platform::status_of(file());
    return platform::is_pipe(status) || platform::is_socket(status) ||
           platform::is_terminal(file());
}

void output::write(std::span<const std::byte> bytes) {
    deliver(bytes);
    bytes_written_ += bytes.size();
}

void output::deliver(std::span<const std::byte> bytes) {
    if (file() >= 0) {
        platform::grow_busy_pipe(file(), bytes_written_, bytes_written_ + bytes.size());
        std::optional<platform::signals::blocking_write> watched;
        if (!is_stored()) {
            watched.emplace();
        }
        try {
            if (sparse_) {
                sparse_->write(bytes);
            } else {
                platform::write_all(file(), relay(bytes));
            }
        } catch (const platform::system_error& problem) {
            fail_write(problem);
        }
    }
}

void output::overlap_with_reader() {
    overlaps_ = file() >= 0 && platform::is_pipe(platform::status_of(file()));
}

void output::leave_holes() {
    if (file() >= 0 && platform::can_leave_holes(file())) {
        sparse_.emplace(file());
    }
}

void output::finish_writing() {
    try {
        if (sparse_ && !failed_) {
            sparse_->finish();
        }
    } catch (const platform::system_error& problem) {
        fail_write(problem);
    }
}

std::span<const std::byte> output::relay(std::span<const std::byte> bytes) {
    // The relay costs a pipe and extra system calls, which only large and many writes repay.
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

void output::note_failure() noexcept {
    failed_ = true;
    platform::signals::wake();
}

void output::fail_write(const platform::system_error& problem) {
    note_failure();
    if (problem.cause() == EPIPE) {
        throw reader_gone{};
    }
    if (standard_) {
        throw fatal_failure(failure(name_, problem.what()));
    }
    throw failure(name_, problem.what());
}

void output::commit(bool /*durable*/) {
    finish_writing();
    if (standard_) {
        // Closing a copy brings out delayed errors, and leaves it open for the next file.
        adopt(naming(name_, [] { return platform::duplicate(platform::standard_output); }));
    }
    close();
}

void output::sync() const {
    naming(name_, [&] { platform::sync_file(file()); });
}

void output::sync_folder(const std::string& path) const {
    naming(name_, [&] { platform::sync_folder_of(path); });
}

void output::close() {
    if (!owned_.close()) {
        throw system_failure(name_, "write");
    }
}

}  // namespace huffstream::cli
