#pragma once

#include <cstddef>
#include <cstdint>
#include <list>
#include <memory>
#include <mutex>
#include <utility>

#include "archive/input.hpp"
#include "archive/layout.hpp"
#include "archive/verifier.hpp"
#include "archive/window.hpp"
#include "base/buffer.hpp"

namespace huffstream::archives {

/// Random access to the frames that a file's map covers, from any number of threads.
class reader {
public:
    explicit reader(input file) : file_(std::move(file)), map_(map_file(file_)) {}

    [[nodiscard]] const layout& map() const noexcept { return map_; }

    /// `number` must be that of a frame.
    [[nodiscard]] frame_info describe(std::uint64_t number) const;

    /// Gives `output` the part of a window that the map covers.
    void copy(const window& wanted, const sink& output) const;

    /// The byte after the `count`-th newline, or the size if there are fewer.
    [[nodiscard]] std::uint64_t after_newline(std::uint64_t count) const;

    /// Where the last `count` lines start.
    [[nodiscard]] std::uint64_t tail_offset(std::uint64_t count) const;

    /// The first byte from `offset` on that starts a line, or the size if none does.
    [[nodiscard]] std::uint64_t next_line_start(std::uint64_t offset) const;

private:
    /// A decoded frame, and the memory to decode another.
    struct slot {
        std::uint64_t number = to_end;
        verifier contents;
        buffer bytes;
    };

    /// The sole use of a slot that holds one frame's block.
    class lease {
    public:
        lease(const reader& owner, const located_frame& wanted);
        lease(const lease&) = delete;
        lease& operator=(const lease&) = delete;
        ~lease();

        [[nodiscard]] byte_view block() const noexcept { return held_.front().contents.block(); }

    private:
        void take_slot(std::uint64_t number);

        const reader* owner_;
        std::list<slot> held_;  // one slot, which moves between lists without allocating
    };

    /// The frame that takes a sum above `value`, which must be below the sum's total.
    [[nodiscard]] located_frame locate(std::uint64_t mark::*sum, std::uint64_t value) const;
    [[nodiscard]] std::shared_ptr<const frame_table> table(std::size_t number) const;

    input file_;
    layout map_;
    /// Guards the two caches, which have the newest first. It is never held while reading.
    mutable std::mutex mutex_;
    mutable std::list<std::pair<std::size_t, std::shared_ptr<const frame_table>>> tables_;
    mutable std::list<slot> idle_;
};

}  // namespace huffstream::archives
