#include "archive/window.hpp"

#include <algorithm>
#include <string>

#include "kernels/select.hpp"

namespace huffstream::archives {
namespace {

void check_order(std::uint64_t from, std::uint64_t to) {
    if (from > to) {
        throw error(errc::invalid_argument, "the range " + std::to_string(from) + ":" +
                                                std::to_string(to) + " is reversed");
    }
}

}  // namespace

window::window(const byte_range& bytes)
    : unit_(&mark::offset), begin_(bytes.begin), end_(bytes.end) {
    check_order(bytes.begin, bytes.end);
}

window::window(const line_range& lines)
    : unit_(&mark::newlines), begin_(lines.first - 1), end_(lines.last) {
    if (lines.first == 0) {
        throw error(errc::invalid_argument, "there is no line 0: lines count from 1");
    }
    check_order(lines.first, lines.last);
}

std::optional<std::uint64_t> window::threshold() const noexcept {
    if (begin_ == 0) {
        return std::nullopt;
    }
    return in_lines() ? begin_ - 1 : begin_;
}

bool window::needs(const mark& at, const frame::header& fields) const noexcept {
    mark after = at;
    after.pass(fields);
    const auto least = threshold();
    return fields.is_data() && !closed_at(at) && (!least || after.*unit_ > *least);
}

std::size_t window::place_in(const mark& at, byte_view block, std::uint64_t bound) const {
    const std::uint64_t distance = bound - std::min(bound, at.*unit_);
    return in_lines() ? after_newlines(block, distance)
                      : std::min<std::uint64_t>(distance, block.size());
}

void window::deliver(const mark& at, byte_view block, const sink& output) const {
    const std::size_t from = place_in(at, block, begin_);
    const std::size_t to = place_in(at, block, end_);
    if (from < to) {
        output(std::as_bytes(block.subspan(from, to - from)));
    }
}

std::size_t count_newlines(byte_view block) {
    return kernels::active().count_byte(block.data(), block.size(), '\n');
}

std::size_t after_newlines(byte_view block, std::uint64_t count) {
    if (count > block.size()) {
        return block.size();
    }
    // Counting in bulk is many times as fast as finding each newline.
    constexpr std::size_t stride = 4096;
    std::size_t place = 0;
    for (; count != 0 && block.size() - place > stride; place += stride) {
        const std::size_t found = count_newlines(block.subspan(place, stride));
        if (found >= count) {
            break;
        }
        count -= found;
    }
    for (; count != 0 && place < block.size(); ++place) {
        count -= block[place] == '\n' ? 1U : 0U;
    }
    return place;
}

std::uint64_t first_of_last_lines(std::uint64_t count, std::uint64_t newlines,
                                  byte_view last_block) noexcept {
    const std::uint64_t lines = newlines + (last_block.back() == '\n' ? 0U : 1U);
    return lines - std::min(lines, count) + 1;
}

}  // namespace huffstream::archives
