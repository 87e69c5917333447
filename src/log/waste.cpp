#include "log/waste.hpp"

#include <algorithm>

#include "archive/frame_walker.hpp"

namespace huffstream::logs {

void waste_meter::add(const frame::header& fields) noexcept {
    if (!fields.is_data()) {
        return;
    }
    // The first frame of a row is what the others would join.
    if (follows_partial_ && is_loose(fields, block_size_)) {
        // A log's frames of under 1/32 of a block nearly vanish in a full one. Others about halve.
        const bool is_tiny = fields.plain_size < block_size_ / 32;
        bytes_ += fields.frame_size() / (is_tiny ? 1 : 2) + frame::index_entry_size;
    }
    // A block that was ended at a line's end is a little short, and as good as full.
    follows_partial_ = fields.plain_size < block_size_ - block_size_ / 16;
}

bool is_worth_compacting_live(std::uint64_t waste, std::uint64_t size) noexcept {
    // Less is not worth the syncs, nor a new file for others to notice.
    constexpr std::uint64_t least_waste = std::uint64_t{32} << 10;
    // A fifth keeps the file within 1.3 times its finished size, with room for what comes
    // meanwhile.
    return waste >= std::max(least_waste, size / 5);
}

bool is_worth_compacting_finished(std::uint64_t waste, std::uint64_t size) noexcept {
    return waste > size / 40;  // half of the 5% that a finished log may be above its least size
}

survey survey_frames(const byte_source& file, const stream::frame_cursor& start,
                     std::size_t block_size, const std::function<void()>& check) {
    survey found{.cut = start};
    waste_meter meter(block_size, false);
    bool has_seen_data = false;
    for (archives::frame_walker frames(file, {}, start); frames.next();) {
        check();
        if (!frames.fields().is_data()) {
            continue;
        }
        meter.add(frames.fields());
        if (meter.bytes() == 0 && has_seen_data) {
            found.cut = frames.cursor();
        }
        has_seen_data = true;
    }
    found.cut.rewind();
    found.waste = meter.bytes();
    return found;
}

}  // namespace huffstream::logs
