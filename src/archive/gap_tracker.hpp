#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include <huffstream/archive.hpp>

#include "frame/header.hpp"

namespace huffstream::archives {

/// Works out what was lost from the frames that recovery finds and the bytes that it passes over,
/// which it is told of in order. Where it cannot be sure, it says that the loss is unknown.
class gap_tracker {
public:
    /// `on_gap` must outlive the tracker, and may be empty.
    explicit gap_tracker(const gap_handler& on_gap) noexcept : on_gap_(&on_gap) {}

    /// Unusable bytes start here, unless they have started already.
    void unusable(std::uint64_t position, std::string_view cause);
    [[nodiscard]] bool in_unusable_bytes() const noexcept { return unusable_start_.has_value(); }

    /// A frame whose header is sound and whose payload is not.
    void damaged(const frame::header& fields, std::uint64_t position, std::string_view cause);

    /// Returns whether the frame's block belongs in the output, as all do but a repeated one.
    bool intact(const frame::header& fields, std::uint64_t position);

    /// What an end frame at `position` would give as its own, if one could come next.
    [[nodiscard]] std::optional<std::uint64_t> end_frame_position(std::uint64_t position) const;

    /// An end frame that is damaged, but is known for what it is. Its header is null if unreadable.
    void damaged_end(const frame::header* fields, std::uint64_t position, std::string_view cause);

    [[nodiscard]] bool in_stream() const noexcept { return stream_.begun; }

    recovery finish(std::uint64_t archive_size);

private:
    struct stream_state {
        bool begun = false;
        /// The plain offset that is due next.
        std::uint64_t due = 0;
        /// How far it reaches by the headers of the damaged frames since then.
        std::uint64_t claimed = 0;
        /// Unknown after a gap.
        std::optional<std::uint64_t> hash = 0;
        /// The latest gap's range, in which a frame may yet turn up.
        std::pair<std::uint64_t, std::uint64_t> missing;
        /// The offsets and checksums of the latest frames.
        std::deque<std::pair<std::uint64_t, std::uint64_t>> recent;
    };

    [[nodiscard]] bool is_repeat(const frame::header& fields) const;
    [[nodiscard]] bool is_late(const frame::header& fields) const noexcept;
    [[nodiscard]] bool is_linked(const frame::header& fields) const noexcept;
    void reach(const frame::header& fields, std::uint64_t position);
    void enter(const frame::header& fields);
    void end_stream(std::uint64_t next_position);
    void report(std::uint64_t position, std::optional<std::uint64_t> lost,
                const std::string& cause);
    [[nodiscard]] std::string describe(const gap& found) const;

    const gap_handler* on_gap_;
    recovery result_;
    stream_state stream_;
    /// Where the stream starts, in the archive and in the original contents.
    std::uint64_t stream_position_ = 0;
    std::uint64_t stream_offset_ = 0;
    bool exact_ = true;
    std::optional<std::uint64_t> unusable_start_;
    std::string cause_;
};

}  // namespace huffstream::archives
