#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "stamps/lanes.hpp"
#include "stamps/stamp.hpp"
#include "stamps/zones.hpp"

namespace huffstream::stamps {

/// `find_stamp` for one line after another. It keeps a pattern of the last stamp that it had to
/// parse, with a range for each byte, and of a line that fits it reads four digits:
///
///   line    2026-12-21 10:31:07,250 WARN disk is full
///   least   2026-12-21 10:00:00,000 ................
///   most    2026-12-21 10:59:59,999 ................
class stamp_reader {
public:
    /// Without `reads_fractions`, the nanoseconds of `time` are of no use.
    explicit stamp_reader(bool reads_fractions) noexcept : reads_fractions_(reads_fractions) {}

    /// `line` is without its newline. `readable` bytes from its start on may be read, and if they
    /// are more than the line has, the first of those is the newline.
    finding read(std::string_view line, std::size_t readable) noexcept {
        const char* const bytes = line.data();
        if (readable < pattern_size || !fits(bytes)) {
            return parse(line);
        }
        time_.seconds = base_ + pair_at(bytes + layout_.high_digits) * high_unit_ +
                        pair_at(bytes + layout_.low_digits);
        if (reads_fractions_) {
            time_.nanoseconds = nanoseconds_of({bytes + layout_.fraction, layout_.fraction_size});
        }
        time_.scale = scale_;
        return finding::time;
    }

    /// Of the line for which `read` last found one.
    [[nodiscard]] const stamp& time() const noexcept { return time_; }

private:
    static constexpr std::size_t pattern_size = 4 * lane_count;

    static std::int64_t pair_at(const char* digits) noexcept {
        return (digits[0] - '0') * 10 + (digits[1] - '0');
    }

    [[nodiscard]] bool fits(const char* bytes) const noexcept {
        const auto outside = [&](std::size_t at) {
            return lanes(load_lanes(bytes + at) - load_lanes(&least_[at])) >
                   load_lanes(&width_[at]);
        };
        const auto [low, high] = halves_of(outside(0) | outside(lane_count) |
                                           outside(2 * lane_count) | outside(3 * lane_count));
        const char* const suffix = bytes + layout_.no_suffix;
        return (low | high) == 0 && layout_.depends_on != 0 &&
               (layout_.no_suffix == 0 || !may_start_suffix(suffix[0], suffix[1]));
    }

    finding parse(std::string_view line) noexcept;
    void keep_pattern(std::string_view line, const found_stamp& found) noexcept;

    std::array<std::uint8_t, pattern_size> least_{};
    std::array<std::uint8_t, pattern_size> width_{};
    stamp_layout layout_;
    time_scale scale_;
    /// The seconds if all four digits were 0.
    std::int64_t base_ = 0;
    std::int64_t high_unit_ = 0;
    stamp time_;
    bool reads_fractions_;
};

/// Shows `visit` each line of `text`, which ends with a newline, until it returns false. It gets
/// the line without its newline, and how many bytes of the text there are from its start on.
template <class Visitor>
void for_each_line(std::string_view text, const Visitor& visit) {
    while (!text.empty()) {
        const std::size_t size = text.find('\n');
        if (!visit(std::string_view(text.data(), size), text.size())) {
            return;
        }
        text.remove_prefix(size + 1);
    }
}

/// The size of the lines at the start of `text` that plainly have no stamp, as those of a stack
/// trace. It ends with a newline. This is quicker than reading them one by one.
std::size_t size_of_unstamped_lines(std::string_view text) noexcept;

/// A block, cut after its first and last newline. Only the body's lines are whole whatever stands
/// around the block.
struct cut_block {
    explicit cut_block(std::string_view block) noexcept {
        const std::size_t first = block.find('\n');
        head = block.substr(0, first == block.npos ? first : first + 1);
        if (first != block.npos) {
            tail = block.substr(block.rfind('\n') + 1);
            body = block.substr(head.size(), block.size() - head.size() - tail.size());
        }
    }

    /// All of a block that has no newline.
    std::string_view head;
    std::string_view body;
    std::string_view tail;
};

}  // namespace huffstream::stamps
