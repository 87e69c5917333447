#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include <huffstream/huffstream.hpp>

#include "archive/extract.hpp"
#include "archive/mark.hpp"
#include "base/bytes.hpp"

namespace huffstream::archives {

/// A range of the contents, which tells from a frame's place alone whether it is needed.
class window {
public:
    /// A range that makes no sense is `errc::invalid_argument`.
    explicit window(const byte_range& bytes);
    explicit window(const line_range& lines);

    /// The sum of a mark that the window is measured in.
    [[nodiscard]] std::uint64_t mark::*unit() const noexcept { return unit_; }

    /// The first frame that is needed is the one that takes that sum above this; with none, it is
    /// the archive's first frame.
    [[nodiscard]] std::optional<std::uint64_t> threshold() const noexcept;

    [[nodiscard]] bool needs(const mark& at, const frame::header& fields) const noexcept;

    /// Whether nothing from `at` on is in the window.
    [[nodiscard]] bool closed_at(const mark& at) const noexcept {
        return begin_ == end_ || at.*unit_ >= end_;
    }

    /// Gives `output` the window's part, if any, of the block that starts at `at`.
    void deliver(const mark& at, byte_view block, const sink& output) const;

private:
    [[nodiscard]] bool in_lines() const noexcept { return unit_ == &mark::newlines; }
    [[nodiscard]] std::size_t place_in(const mark& at, byte_view block, std::uint64_t bound) const;

    /// It holds the bytes that have at least `begin_` bytes or newlines before them, and fewer than
    /// `end_`.
    std::uint64_t mark::*unit_;
    std::uint64_t begin_;
    std::uint64_t end_;
};

/// The place after the `count`-th newline of a block; its size if it has fewer.
std::size_t after_newlines(byte_view block, std::uint64_t count);

/// The newlines in a block.
std::size_t count_newlines(byte_view block);

/// The number of the first of the last `count` lines, given the contents' last block.
std::uint64_t first_of_last_lines(std::uint64_t count, std::uint64_t newlines,
                                  byte_view last_block) noexcept;

}  // namespace huffstream::archives
