#include "times/followed_range.hpp"

#include "base/bytes.hpp"
#include "times/frame_choice.hpp"
#include "times/time_scan.hpp"

namespace huffstream::times {

followed_range::followed_range(const time_range& range, const sink& output,
                               const read_options& reading, notice_handler notify)
    : window_(range),
      filter_(window_),
      output_(&output),
      notify_(std::move(notify)),
      input_([this](std::span<const std::byte> bytes) {
          write_excerpts(filter_.add(as_text(as_numbers(bytes))), *output_, room_);
      }),
      reading_(for_time_range(reading, [this] { filter_.check_so_far(notify_); })) {}

std::uint64_t followed_range::skip_in(const byte_source& archive) {
    struct first_needed {};
    std::uint64_t offset = 0;
    const auto pass_over = [&](const archives::indexed_frame& frame, bool ends_line) {
        offset = frame.at.offset + frame.entry.plain_size;
        filter_.pass_over(ends_line);
    };
    const auto note_fault = [this](const error& fault) {
        if (notify_) {
            notify_(notice_level::warning, harmless_damage(fault));
        }
    };
    try {
        if (!window_.format()) {
            choose_frames(archives::frame_index(archive), window_,
                          {[](const archives::indexed_frame&) { throw first_needed{}; }, pass_over,
                           note_fault});
        }
    } catch (const first_needed&) {
    }
    return offset;
}

void followed_range::finish() {
    write_excerpts(filter_.end_text(), *output_, room_);
    filter_.check_so_far(notify_);
}

}  // namespace huffstream::times
