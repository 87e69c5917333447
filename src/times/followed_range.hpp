#pragma once

#include <cstdint>
#include <string>

#include "times/line_filter.hpp"

namespace huffstream::times {

/// Stands between a follower, which moves from file to file, and its output.
class followed_range {
public:
    /// `output` must outlive it.
    followed_range(const time_range& range, const sink& output, const read_options& reading,
                   notice_handler notify);
    followed_range(const followed_range&) = delete;
    followed_range& operator=(const followed_range&) = delete;

    /// For the follower to use in place of those given.
    [[nodiscard]] const sink& input() const noexcept { return input_; }
    [[nodiscard]] const read_options& reading() const noexcept { return reading_; }

    /// The offset in the first file from which to follow: nothing before it is in the range.
    std::uint64_t skip_in(const byte_source& archive);

    void finish();

private:
    time_window window_;
    line_filter filter_;
    const sink* output_;
    notice_handler notify_;
    std::string room_;
    sink input_;
    read_options reading_;
};

}  // namespace huffstream::times
