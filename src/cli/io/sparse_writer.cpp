#include "io/sparse_writer.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include <huffstream/platform/file.hpp>

namespace huffstream::cli {
namespace {

/// File systems allot room in blocks of this size, or a multiple.
constexpr std::size_t page_size = 4096;

/// A shorter hole saves little, and costs two more system calls and a fragment.
constexpr std::size_t shortest_hole = 8 * page_size;

/// A run at either end of a write may be part of a longer one, even with the smallest frames.
constexpr std::size_t shortest_part_of_hole = 1024;

bool is_all_zeros(std::span<const std::byte> bytes) noexcept {
    return bytes.front() == std::byte{0} &&
           std::memcmp(bytes.data(), bytes.data() + 1, bytes.size() - 1) == 0;
}

}  // namespace

sparse_writer::sparse_writer(int file)
    : file_(file), position_(platform::seekable_offset(file).value_or(0)) {}

void sparse_writer::write(std::span<const std::byte> bytes) {
    const auto page_at = [&](std::size_t offset) {
        const std::size_t size = page_size - (position_ + offset) % page_size;
        return bytes.subspan(offset, std::min(size, bytes.size() - offset));
    };
    std::size_t done = 0;
    for (std::size_t begin = 0; begin < bytes.size();) {
        std::size_t end = begin;
        while (end < bytes.size() && is_all_zeros(page_at(end))) {
            end += page_at(end).size();
        }
        const bool is_at_edge = begin == 0 || end == bytes.size();
        const bool goes_on = begin == 0 && skipped_ > 0;
        if (goes_on || end - begin >= (is_at_edge ? shortest_part_of_hole : shortest_hole)) {
            write_data(bytes.subspan(done, begin - done));
            skipped_ += end - begin;
            done = end;
        }
        begin = end + page_at(end).size();
    }
    write_data(bytes.subspan(done));
    position_ += bytes.size();
}

void sparse_writer::finish() {
    // Unlike truncating, a write cannot cut off what another process has added.
    if (skipped_ > 0) {
        --skipped_;
        write_data(std::array{std::byte{0}});
    }
}

void sparse_writer::write_data(std::span<const std::byte> bytes) {
    if (bytes.empty()) {
        return;
    }
    if (skipped_ > 0) {
        platform::skip(file_, std::exchange(skipped_, 0));
    }
    platform::write_all(file_, bytes);
}

}  // namespace huffstream::cli
