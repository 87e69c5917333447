#pragma once

// How much compaction would save. That is estimated from the headers alone, so that the frames of
// an earlier run, or of another writer, count as our own do.

#include <cstddef>
#include <cstdint>
#include <functional>

#include <huffstream/byte_source.hpp>

#include "frame/header.hpp"
#include "stream/frame_cursor.hpp"

namespace huffstream::logs {

/// Whether a data frame is small enough to be worth recoding with its neighbours.
constexpr bool is_loose(const frame::header& fields, std::size_t block_size) noexcept {
    return fields.plain_size < block_size / 4;
}

/// Adds up the waste in a row of frames.
class waste_meter {
public:
    /// `follows_partial` says whether the block before the row has room for more.
    explicit waste_meter(std::size_t block_size, bool follows_partial = true) noexcept
        : block_size_(block_size), follows_partial_(follows_partial) {}

    void add(const frame::header& fields) noexcept;

    [[nodiscard]] std::uint64_t bytes() const noexcept { return bytes_; }

private:
    std::size_t block_size_;
    bool follows_partial_;
    std::uint64_t bytes_ = 0;
};

/// Whether to compact a live file of `size` bytes. The threshold grows with the file, so the bytes
/// that are copied stay in proportion to those that are added.
bool is_worth_compacting_live(std::uint64_t waste, std::uint64_t size) noexcept;

/// The same for one that gets no more, where far less is worth it.
bool is_worth_compacting_finished(std::uint64_t waste, std::uint64_t size) noexcept;

struct survey {
    std::uint64_t waste = 0;
    /// Where recoding must begin. All before it can be copied as it is.
    stream::frame_cursor cut;
};

/// Reads the headers from `start` on. `check` is called as it goes, and may throw to stop it.
survey survey_frames(const byte_source& file, const stream::frame_cursor& start,
                     std::size_t block_size, const std::function<void()>& check);

}  // namespace huffstream::logs
