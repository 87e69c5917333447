#include "archive/content_range.hpp"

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

content_range::content_range(const byte_range& bytes)
    : unit_(&boundary::offset), begin_(bytes.begin), end_(bytes.end) {
    check_order(bytes.begin, bytes.end);
}

content_range::content_range(const line_range& lines)
    : unit_(&boundary::newlines), begin_(lines.first - 1), end_(lines.last) {
    if (lines.first == 0) {
        throw error(errc::invalid_argument, "there is no line 0: lines count from 1");
    }
    check_order(lines.first, lines.last);
}

std::optional<std::uint64_t> content_range::threshold() const noexcept {
    if (begin_ == 0) {
        return std::nullopt;
    }
    return in_lines() ? begin_ - 1 : begin_;
}

std::optional<content_range> content_range::of(const selection& wanted) {
    if (const auto* bytes = std::get_if<byte_range>(&wanted)) {
        return content_range(*bytes);
    }
    const auto* lines = std::get_if<line_range>(&wanted);
    return lines != nullptr ? std::optional(content_range(*lines)) : std::nullopt;
}

content_range content_range::of_part(
    const archive_part& part, std::uint64_t size,
    const std::function<std::uint64_t(std::uint64_t)>& line_start) {
    if (part.number == 0 || part.number > part.count) {
        throw error(errc::invalid_argument, "there is no part " + std::to_string(part.number) +
                                                " of " + std::to_string(part.count));
    }
    const auto edge = [&](std::uint64_t number) {
        __extension__ using wide = unsigned __int128;
        return line_start(static_cast<std::uint64_t>(wide{size} * number / part.count));
    };
    return content_range(byte_range{edge(part.number - 1), edge(part.number)});
}

bool content_range::needs(const boundary& at, const frame::header& fields) const noexcept {
    const auto least = threshold();
    return fields.is_data() && !ends_before(at) && (!least || at.after(fields).*unit_ > *least);
}

byte_view content_range::cut(const boundary& at, byte_view block, std::size_t newlines) const {
    const auto place_of = [&](std::uint64_t bound) -> std::size_t {
        const std::uint64_t distance = bound - std::min(bound, at.*unit_);
        if (distance > (in_lines() ? newlines : block.size())) {
            return block.size();
        }
        return in_lines() ? after_newlines(block, distance) : distance;
    };
    return block.first(place_of(end_)).subspan(place_of(begin_));
}

std::size_t count_newlines(byte_view block) {
    return kernels::active().count_byte(block.data(), block.size(), '\n');
}

std::size_t after_newlines(byte_view block, std::uint64_t count) {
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
                                  std::uint8_t last_byte) noexcept {
    const std::uint64_t lines = newlines + (last_byte == '\n' ? 0U : 1U);
    return lines - std::min(lines, count) + 1;
}

}  // namespace huffstream::archives
