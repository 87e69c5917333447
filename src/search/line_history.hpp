#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include <huffstream/error.hpp>

#include "frame/decoder.hpp"
#include "stream/scan.hpp"

namespace huffstream::searching {

/// The latest text: the *open line*, whose newline has yet to come, and some lines before it.
/// Frames that were passed over are kept as they are, and decoded only if their text is asked for.
class line_history {
public:
    /// It keeps `depth` lines before the open one. `on_damage` learns of a frame that fails to
    /// decode, after which the history starts behind that frame.
    line_history(std::uint64_t depth, std::function<void(const error&)> on_damage);

    void add(std::string_view text, std::size_t newlines);
    void add(const stream::scanned_frame& passed_over);
    void clear() noexcept;

    /// The open line and up to `count` lines before it. The result lasts until the next call.
    std::string& last_lines(std::uint64_t count);

    /// How many of the frames that it was given it has decoded, or tried to.
    [[nodiscard]] std::uint64_t frames_decoded() const noexcept { return frames_decoded_; }

private:
    struct segment {
        /// Text, or a frame's payload.
        std::string bytes;
        std::size_t newlines = 0;
        /// Set for a payload.
        std::optional<frame::header> fields{};
        std::uint64_t position = 0;
    };

    void push(segment next);
    void forget_first();
    /// Returns false if it is damaged.
    bool decode(segment& packed);

    std::uint64_t depth_;
    std::function<void(const error&)> on_damage_;
    std::deque<segment> segments_;
    std::uint64_t newlines_ = 0;
    std::string joined_;
    std::optional<frame::decoder> decoder_;
    std::uint64_t frames_decoded_ = 0;
};

}  // namespace huffstream::searching
