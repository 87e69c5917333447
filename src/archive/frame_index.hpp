#pragma once

#include <cstddef>
#include <cstdint>
#include <list>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "archive/index_section.hpp"

namespace huffstream::archives {

/// Where each frame of a seekable source is: from the index frames as far as they reach, and from
/// the headers after them. Any number of threads may use it. It words no error itself: when a frame
/// is not as it expects, the frame cursor says what is wrong.
class frame_index {
public:
    /// Damage to the first header is thrown. At any later damage the index stops.
    explicit frame_index(byte_source file);

    [[nodiscard]] const byte_source& file() const noexcept { return file_; }

    /// After the last frame that it knows.
    [[nodiscard]] const boundary& end() const noexcept { return cursor_.at(); }
    [[nodiscard]] const stream::frame_cursor& cursor_at_end() const noexcept { return cursor_; }

    /// Throws the damage at which it stops, if there is any.
    const summary& totals() const;

    /// The first frame at whose end `sum`, such as `offset` or `newlines`, exceeds `value`. There
    /// must be one.
    [[nodiscard]] indexed_frame locate(std::uint64_t boundary::*sum, std::uint64_t value) const;

    /// Parses a frame's header, and throws unless it is the one expected.
    [[nodiscard]] frame::header confirm(const indexed_frame& expected, byte_view bytes) const;

private:
    void build();
    [[nodiscard]] std::shared_ptr<const frame_table> table(std::size_t section) const;
    [[noreturn]] void throw_first_fault(std::uint64_t suspect) const;

    byte_source file_;
    std::vector<index_section> sections_;
    stream::frame_cursor cursor_;
    summary totals_;
    std::optional<error> fault_;
    /// Guards the tables of the latest sections, the newest first. It is never held while reading.
    mutable std::mutex mutex_;
    mutable std::list<std::pair<std::size_t, std::shared_ptr<const frame_table>>> tables_;
};

}  // namespace huffstream::archives
