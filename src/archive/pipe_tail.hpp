#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <huffstream/byte_source.hpp>
#include <huffstream/platform/file.hpp>

#include "base/bytes.hpp"
#include "stream/boundary.hpp"

namespace huffstream::archives {

/// The latest frames of a pipe, undecoded: those that may hold its last lines.
///
/// They are kept in two generations. Once the newer alone holds the tail, the older is dropped; so
/// they take about twice the tail's room, and no byte is moved.
class pipe_tail {
public:
    explicit pipe_tail(std::uint64_t lines);
    pipe_tail(const pipe_tail&) = delete;
    pipe_tail& operator=(const pipe_tail&) = delete;

    void add(const stream::boundary& at, const frame::header& fields, byte_view bytes);

    /// The number of the tail's first line; nothing if the tail is empty.
    [[nodiscard]] std::optional<std::uint64_t> first_line() const;

    /// The frames from `start()` on, at the archive's own positions.
    [[nodiscard]] const byte_source& file() const noexcept { return file_; }
    [[nodiscard]] const stream::boundary& start() const noexcept { return older_.start; }

private:
    /// The newest bytes are in memory, and beyond a few MiB the rest in a nameless file.
    struct generation {
        stream::boundary start;
        platform::descriptor spill_file{};
        std::uint64_t spilled = 0;
        std::vector<std::byte> memory{};

        [[nodiscard]] std::size_t read(std::uint64_t position, std::span<std::byte> out) const;
    };

    std::uint64_t lines_;
    generation older_;
    generation newer_;
    stream::boundary end_;
    std::optional<std::uint64_t> last_block_position_;
    byte_source file_;
};

}  // namespace huffstream::archives
