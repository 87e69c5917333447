#pragma once

// This folder writes archives that others read, rename and truncate meanwhile.
//
// A `live_file` is one locked file, to which frames are added. An `archive_name` opens the file
// that has a name, and gets back to a sound one after someone has interfered. The public `appender`
// is those two and nothing more.
//
// The public `log_writer` puts a thread and a queue in front of them, so that no trouble with the
// file reaches the program:
//
//   caller -> line_coder -> backlog -> file_keeper -> live_file
//                                       |- syncer
//                                       |- rotation
//                                       '- compactor -> survey, recode, replacement
//
// `repack` is the last two steps on a finished archive, and `follow_name` is the reader that keeps
// up with all of this.

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include <huffstream/byte_source.hpp>
#include <huffstream/notice.hpp>
#include <huffstream/platform/file.hpp>
#include <huffstream/platform/locks.hpp>

#include "base/buffer.hpp"
#include "base/bytes.hpp"
#include "frame/header.hpp"
#include "stream/frame_cursor.hpp"
#include "stream/ledger.hpp"

namespace huffstream::logs {

/// "1 byte", "2 bytes".
std::string count_of(std::uint64_t count, const char* noun);

/// Borrows an open file up to `limit`, from its start whatever its offset is.
byte_source source_of(int file, std::uint64_t limit = to_end);

/// A descriptor that work on another thread keeps open.
using shared_descriptor = std::shared_ptr<const platform::descriptor>;

/// What someone else has done to a live file.
enum class change : std::uint8_t {
    none,
    /// It has no name left: it was removed, or another file was put in its place.
    removed,
    truncated,
    /// It was added to or overwritten.
    altered,
    /// One of the last two was noticed before, and mending it failed.
    unmended,
};

/// An archive file that we hold as its writer. It keeps a ledger of its own, and so takes frames
/// from any stream and gives them the offset and link that are due here.
class live_file {
public:
    /// Tries to lock the file, which is open once for appending and once for reading. If `lock`
    /// allows writing, `mend` must come next.
    live_file(platform::descriptor writer, platform::descriptor reader);

    [[nodiscard]] const platform::writer_lock& lock() const noexcept { return *lock_; }

    /// Makes the file a whole archive. Throws as `archives::plan_append` does, having changed
    /// nothing. If `keeps_torn_bytes`, an incomplete frame counts as damage too.
    void mend(const notice_handler& notify, bool keeps_torn_bytes,
              std::uint64_t plain_limit = to_end);

    /// In place of `mend`, for a file that is known to end at `end`.
    void resume(const stream::frame_cursor& end);
    [[nodiscard]] stream::frame_cursor end() const {
        return stream::frame_cursor({.position = size_}, ledger_);
    }

    /// Looks at the file that was opened as `path`. A mere rename is no change.
    [[nodiscard]] change inspect(const std::string& path);
    [[nodiscard]] bool has_name(const std::string& path) const;

    // These three return false, having added nothing, if the file changed after `inspect` had
    // looked. After that or an exception they may be tried again once it has looked anew.

    /// Adds a data or skippable frame.
    [[nodiscard]] bool add(frame::header fields, byte_view whole_frame);
    [[nodiscard]] bool add_index_if_due();
    /// Ends the stream, which is an empty one if none has begun.
    [[nodiscard]] bool end_stream();

    /// Whether it lacks an end frame, as a file of no bytes does too.
    [[nodiscard]] bool is_unfinished() const noexcept { return ledger_.in_stream() || size_ == 0; }
    [[nodiscard]] bool in_stream() const noexcept { return ledger_.in_stream(); }
    [[nodiscard]] bool has_contents() const noexcept {
        // An empty stream is an end frame alone.
        return in_stream() || size_ > frame::end_frame_size;
    }
    [[nodiscard]] platform::file_identity identity() const noexcept { return identity_; }
    /// The bytes up to the end of the last whole frame.
    [[nodiscard]] std::uint64_t size() const noexcept { return size_; }
    /// It serves for syncing too.
    [[nodiscard]] const shared_descriptor& reader() const noexcept { return reader_; }

    /// Brings out the errors that NFS reports only now. The lock stays.
    void close_writer();
    /// Undoes that, or returns false if `path` no longer leads to this file.
    [[nodiscard]] bool reopen_writer(const std::string& path);

private:
    [[nodiscard]] bool put(byte_view bytes);
    void note_last_bytes(std::size_t distance);
    [[nodiscard]] bool holds_last_header() const;
    void drop_own_stray_bytes();

    platform::descriptor writer_;
    shared_descriptor reader_;
    platform::file_identity identity_;
    std::optional<platform::writer_lock> lock_;

    /// It enters a frame only once that is written, so that a failed write can be repeated.
    stream::ledger ledger_;
    std::uint64_t size_ = 0;
    bool needs_mending_ = true;

    /// Finding this header in its place exposes a file that was overwritten to the same size.
    std::array<std::uint8_t, frame::header_size> last_header_{};
    std::uint64_t last_header_position_ = 0;
    /// How many bytes the last write was given, if it failed or landed in the wrong place.
    std::size_t stray_size_ = 0;
    bool is_stray_whole_ = false;
    buffer renumbered_;
};

}  // namespace huffstream::logs
