#pragma once

#include <cstdint>
#include <list>
#include <mutex>
#include <optional>
#include <utility>

#include "archive/content_range.hpp"
#include "archive/frame_index.hpp"
#include "kernels/select.hpp"

namespace huffstream::archives {

/// A frame index with the last few blocks, for the answers that need to see inside a block. Any
/// number of threads may use it.
class random_access : public frame_index {
private:
    /// A decoded frame, and the memory to decode another.
    struct slot {
        std::optional<stream::scanned_frame> held;
        frame::decoder decoder{kernels::active()};
        buffer bytes;
        buffer block;
    };

public:
    using frame_index::frame_index;

    /// Holds one verified frame for one thread: from the cache, or else read and decoded now.
    class lease {
    public:
        lease(const random_access& owner, const indexed_frame& wanted);
        lease(const lease&) = delete;
        lease& operator=(const lease&) = delete;
        ~lease();

        [[nodiscard]] const stream::scanned_frame& get() const { return *slot_.front().held; }
        [[nodiscard]] byte_view block() const { return *get().verified; }

    private:
        const random_access* owner_;
        std::list<slot> slot_;  // one, which moves between lists without allocating
    };

    /// Whether a lease would find the frame decoded already.
    [[nodiscard]] bool is_cached(const indexed_frame& wanted) const;

    /// Shows `visit` each data frame that it knows of which holds some of `wanted`.
    template <class Visitor>
    void for_each_in(const content_range& wanted, const Visitor& visit) const {
        boundary next;
        if (const auto threshold = wanted.threshold(); threshold && !wanted.ends_before(next)) {
            next = *threshold < end().*wanted.unit() ? locate(wanted.unit(), *threshold).at : end();
        }
        while (next.offset < end().offset && !wanted.ends_before(next)) {
            const indexed_frame found = locate(&boundary::offset, next.offset);
            visit(found);
            next.pass(found.partial_header());
        }
    }

    /// The byte after the `count`-th newline, or the size if there are fewer.
    [[nodiscard]] std::uint64_t after_newline(std::uint64_t count) const;

    /// Where the last `count` lines start.
    [[nodiscard]] std::uint64_t tail_offset(std::uint64_t count) const;

    /// The first byte from `offset` on that starts a line, or the size if none does.
    [[nodiscard]] std::uint64_t next_line_start(std::uint64_t offset) const;

private:
    [[nodiscard]] std::list<slot>::iterator find_idle(const indexed_frame& wanted) const;

    /// Guards the slots that nobody has on lease, the newest first.
    mutable std::mutex idle_mutex_;
    mutable std::list<slot> idle_;
};

}  // namespace huffstream::archives
