#include "io/input.hpp"

#include <vector>

#include <huffstream/platform/names.hpp>
#include <huffstream/platform/pipes.hpp>

#include "common/failure.hpp"
#include "common/text.hpp"

namespace huffstream::cli {

std::string input_name(const std::string& path) {
    if (path == standard_stream) {
        return "standard input";
    }
    return path.empty() ? "''" : printable(path);
}

input::input(const std::string& path) : path_(path), name_(input_name(path)) {
    naming(name_, [&] {
        if (path != standard_stream) {
            open();
            file_ = owned_.get();
        }
        status_ = platform::status_of(file_);
        if (is_regular()) {
            start_ = platform::seekable_offset(file_).value_or(0);
            platform::expect_sequential_reads(file_);
        }
    });
}

void input::open() {
    const auto handed = platform::descriptor_named(path_);
    names_descriptor_ = handed.has_value();
    // A socket, or another user's pipe or file, cannot be opened again. A file that can is read
    // from its start, as other programs do.
    if (!handed || platform::is_regular(platform::status_of(*handed))) {
        try {
            owned_ = platform::open_for_reading(path_);
            return;
        } catch (const platform::system_error&) {
            if (!handed) {
                throw;
            }
        }
    }
    owned_ = platform::duplicate(*handed);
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
    return is_regular() || ended_ ||
           naming(name_, [&] { return platform::wait_for_input(file_, deadline); });
}

std::size_t input::read(std::span<std::byte> into) {
    // A terminal reports its end only once.
    if (ended_) {
        return 0;
    }
    const std::size_t size = naming(name_, [&] { return platform::read_some(file_, into); });
    platform::grow_busy_pipe(file_, bytes_read_, bytes_read_ + size);
    bytes_read_ += size;
    ended_ = size == 0;
    return size;
}

void input::seek(std::uint64_t position) {
    if (platform::seekable_offset(file_)) {
        naming(name_, [&] { platform::seek(file_, start_ + position); });
    }
    count_read(position);
}

std::size_t input::waiting() const noexcept {
    return is_regular() ? 0 : platform::bytes_waiting(file_);
}

}  // namespace huffstream::cli
