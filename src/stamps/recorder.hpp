#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/bytes.hpp"
#include "frame/header.hpp"
#include "stamps/record.hpp"

namespace huffstream::stamps {

/// The levels below this are for speed, and record only for the log writer.
inline constexpr int first_recording_level = 3;

/// What one frame's block tells by itself.
struct block_times {
    /// The start of its first line, and of what follows its last newline.
    std::string head;
    std::string tail;
    /// The spans of the lines between. Empty if the block is to have no entry.
    std::vector<time_span> body;
};

/// Reads the blocks of `frames`, which lie end to end in `plain`. This is nearly all the work of
/// recording, and any thread may do it.
void read_times(byte_view plain, std::span<const frame::header> frames,
                std::vector<block_times>& times);

/// Gathers the entries of one encoder's frames, in order.
class recorder {
public:
    /// Enters the frames that one block became.
    void add(std::span<const frame::header> frames, std::span<const block_times> times);

    /// Whether enough is pending for a record.
    [[nodiscard]] bool is_due() const noexcept;

    /// The payload for what is pending; empty if that is not worth a frame. If `ends_log`, an
    /// unfinished last line is taken for a whole one.
    std::vector<std::uint8_t> take(bool ends_log);

private:
    void add_frame(const frame::header& fields, const block_times& times);

    std::vector<record_entry> pending_;
    std::uint64_t pending_size_ = 0;
    /// The frames since the first pending entry's.
    std::size_t pending_frames_ = 0;
    /// The plain bytes of all entries so far.
    std::uint64_t described_size_ = 0;
    /// How far the frames so far are below what `compress_bound` allows for them.
    std::int64_t savings_ = 0;

    std::optional<frame::header> previous_;
    /// The start of the line that the previous block left unfinished.
    std::string open_line_;
    bool previous_has_entry_ = false;
    /// Set while the last entry stays only if no other frame follows.
    bool last_is_tentative_ = false;
};

}  // namespace huffstream::stamps
