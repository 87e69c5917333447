#include "archive/spool.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>
#include <string>

#include "archive/input.hpp"

#include "archive/system_failure.hpp"

namespace huffstream::archives {
namespace {

constexpr std::size_t memory_limit = std::size_t{2} << 20;

std::unique_ptr<descriptor> open_nameless_file() {
    const char* folder = std::getenv("TMPDIR");
    std::string path = folder != nullptr && *folder != '\0' ? folder : "/tmp";
    path += "/huffstream-XXXXXX";
    const int number = ::mkostemp(path.data(), O_CLOEXEC);
    if (number < 0) {
        throw system_failure("cannot make a temporary file in TMPDIR for a long tail");
    }
    ::unlink(path.c_str());
    return std::make_unique<descriptor>(number);
}

}  // namespace

void spool::add(byte_view bytes) {
    if (memory_.size() + bytes.size() <= memory_limit) {
        memory_.insert(memory_.end(), bytes.begin(), bytes.end());
        return;
    }
    spill(memory_);
    spill(bytes);
    memory_.clear();
}

void spool::spill(byte_view bytes) {
    if (!file_) {
        file_ = open_nameless_file();
    }
    while (!bytes.empty()) {
        const ssize_t count =
            ::pwrite(file_->get(), bytes.data(), bytes.size(), static_cast<off_t>(spilled_));
        if (count >= 0) {
            spilled_ += static_cast<std::uint64_t>(count);
            bytes = bytes.subspan(static_cast<std::size_t>(count));
        } else if (errno != EINTR) {
            throw system_failure("cannot write a temporary file in TMPDIR for a long tail");
        }
    }
}

void spool::clear() noexcept {
    file_.reset();
    spilled_ = 0;
    memory_.clear();
}

std::size_t spool::read(std::uint64_t position, std::span<std::byte> out) const {
    if (position < spilled_) {
        return descriptor_input(file_->get()).read(position, out);
    }
    return memory_input(std::as_bytes(std::span(memory_))).read(position - spilled_, out);
}

}  // namespace huffstream::archives
