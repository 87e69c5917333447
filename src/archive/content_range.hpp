#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>

#include <huffstream/extract.hpp>

#include "base/bytes.hpp"
#include "stream/boundary.hpp"

namespace huffstream::archives {

using stream::boundary;

/// A range of the contents, in bytes or lines, which tells from a frame's place alone whether it is
/// needed.
class content_range {
public:
    /// A range that makes no sense is `errc::invalid_argument`.
    explicit content_range(const byte_range& bytes = {});
    explicit content_range(const line_range& lines);

    /// Nothing for a tail or a part, whose place depends on the contents.
    static std::optional<content_range> of(const selection& wanted);

    /// `line_start` gives the first byte from an offset on that starts a line.
    static content_range of_part(const archive_part& part, std::uint64_t size,
                                 const std::function<std::uint64_t(std::uint64_t)>& line_start);

    /// The member of `boundary` in which the range is measured: `offset` or `newlines`.
    [[nodiscard]] std::uint64_t boundary::*unit() const noexcept { return unit_; }

    /// The range starts in the first frame whose end has more than this many of `unit()` before it.
    /// Nothing if it starts at the archive's start.
    [[nodiscard]] std::optional<std::uint64_t> threshold() const noexcept;

    [[nodiscard]] std::uint64_t begin() const noexcept { return begin_; }
    [[nodiscard]] std::uint64_t end() const noexcept { return end_; }
    [[nodiscard]] bool is_everything() const noexcept { return begin_ == 0 && end_ == to_end; }
    [[nodiscard]] bool needs(const boundary& at, const frame::header& fields) const noexcept;

    /// Whether nothing from `at` on is in the range.
    [[nodiscard]] bool ends_before(const boundary& at) const noexcept {
        return begin_ == end_ || at.*unit_ >= end_;
    }

    /// The range's part of the block that starts at `at` and has at most so many newlines.
    [[nodiscard]] byte_view cut(const boundary& at, byte_view block, std::size_t newlines) const;

private:
    [[nodiscard]] bool in_lines() const noexcept { return unit_ == &boundary::newlines; }

    /// It holds the bytes that have at least `begin_` bytes or newlines before them, and fewer than
    /// `end_`.
    std::uint64_t boundary::*unit_;
    std::uint64_t begin_;
    std::uint64_t end_;
};

/// The place after the `count`-th newline of a block; its size if it has fewer.
std::size_t after_newlines(byte_view block, std::uint64_t count);

std::size_t count_newlines(byte_view block);

/// The number of the first of the last `count` lines.
std::uint64_t first_of_last_lines(std::uint64_t count, std::uint64_t newlines,
                                  std::uint8_t last_byte) noexcept;

}  // namespace huffstream::archives
