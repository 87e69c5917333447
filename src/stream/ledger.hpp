#pragma once

#include <cstdint>
#include <vector>

#include "base/bytes.hpp"
#include "frame/header.hpp"
#include "stream/index.hpp"

namespace huffstream::stream {

/// The running sums of a stream, in constant memory. A stream's index and end frames follow
/// from the headers before them, so a writer takes them from here and a reader compares with them.
/// After an end frame it starts on the next stream.
class ledger {
public:
    /// For writers: sets the offset and link of the next data or skippable frame, and enters it.
    void append(frame::header& fields);

    /// For readers that start after an index frame, which stands at `position` in its stream. The
    /// stream's hash is then unknown, so links go unchecked, and the stream cannot be ended.
    static ledger after_index(const frame::header& fields, const index_contents& index,
                              std::uint64_t position);

    /// For readers: checks that a frame of any kind may come next. Throws `errc::corrupt`, naming
    /// `position`. Only the header is needed, since the checksum of an index or end frame stands
    /// for its payload.
    void check(const frame::header& fields, std::uint64_t position) const;
    void enter(const frame::header& fields);

    /// Whether an index frame must come next.
    [[nodiscard]] bool index_due() const noexcept {
        return index_.entries.size() == max_index_entries;
    }

    /// Returns the index frame that is due, and enters it.
    std::vector<std::uint8_t> take_index();

    /// Returns a time record with this payload, and enters it.
    std::vector<std::uint8_t> take_record(byte_view payload) {
        return take_frame(frame::kind::times, payload);
    }

    /// Returns what is missing for a whole stream: the last index frame if it needs one, and the
    /// end frame.
    std::vector<std::uint8_t> take_ending();

    /// What the next frame's header must give.
    [[nodiscard]] std::uint64_t due_offset() const noexcept { return plain_size_; }
    [[nodiscard]] std::uint16_t due_link() const noexcept {
        return static_cast<std::uint16_t>(hash_);
    }

    /// Whether the stream's last listed frame holds a block. After an index frame it may.
    [[nodiscard]] bool follows_data() const noexcept {
        return index_.entries.empty() ? in_stream() : index_.entries.back().plain_size != 0;
    }

    /// Whether a stream has begun and not ended.
    [[nodiscard]] bool in_stream() const noexcept { return position_ != 0; }

private:
    [[nodiscard]] bool ending_needs_index() const noexcept;
    [[nodiscard]] std::vector<std::uint8_t> due_end_payload() const;
    [[nodiscard]] std::vector<std::uint8_t> take_frame(frame::kind kind, byte_view payload);
    void check_place(const frame::header& fields, std::uint64_t position) const;

    /// The next index frame, as far as it is known.
    index_contents index_;
    std::uint64_t position_ = 0;
    std::uint64_t plain_size_ = 0;
    std::uint64_t hash_ = 0;
    bool knows_hash_ = true;
    std::uint32_t index_size_ = 0;
    /// Set by an index frame that is not full: only the end frame may follow.
    bool index_closed_ = false;
};

}  // namespace huffstream::stream
