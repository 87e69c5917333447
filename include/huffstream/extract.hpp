#pragma once

// Reading an archive from a `byte_source`: all of it or a range, on several threads, and on as it
// grows. Failures throw `huffstream::error`, with the same cause and offset as from a `decoder`.

#include <huffstream/export.hpp>

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <variant>

#include <huffstream/archive.hpp>
#include <huffstream/byte_source.hpp>
#include <huffstream/error.hpp>
#include <huffstream/huffstream.hpp>

namespace huffstream {

/// Bytes counted from 0, up to and not including `end`.
struct byte_range {
    std::uint64_t begin = 0;
    std::uint64_t end = to_end;
};

/// Lines counted from 1, up to and including `last`.
struct line_range {
    std::uint64_t first = 1;
    std::uint64_t last = to_end;
};

/// As `tail -n`. From a pipe, the frames that may be needed wait in memory, or above a few MiB in
/// a nameless file in TMPDIR.
struct last_lines {
    std::uint64_t count = 0;
};

/// One of `count` near-equal parts in whole lines, counted from 1. In order they make the whole.
/// It needs a finished archive in a seekable source.
struct archive_part {
    std::uint64_t number = 1;
    std::uint64_t count = 1;
};

using selection = std::variant<byte_range, line_range, last_lines, archive_part>;

/// The sums over an archive's whole frames, and how it ends.
struct summary {
    std::uint64_t streams = 0;
    /// Apart from index and end frames.
    std::uint64_t frames = 0;
    std::uint64_t newlines = 0;
    std::uint64_t plain_size = 0;
    /// All of the input.
    std::uint64_t archive_size = 0;
    /// The input up to the end of the last whole frame.
    std::uint64_t whole_size = 0;
    /// The zeros at the end of the input, after any frame or part of one.
    std::uint64_t padding = 0;
    /// Set if the last stream has no end frame, to the error that a `decoder` ends with. That is
    /// `errc::truncated`, unless a power cut left zeros in place of the last bytes.
    std::optional<error> unfinished;
    /// Whether it is unfinished because a writer is still adding to it.
    bool live = false;

    [[nodiscard]] bool finished() const noexcept { return !unfinished; }
};

/// What to read, and how. By default: everything, on one thread, from a finished archive.
class HUFFSTREAM_API read_options {
public:
    read_options();
    read_options(const read_options& other);
    read_options& operator=(const read_options& other);
    ~read_options();

    /// Reads only this, and decodes and verifies only the frames that hold it. One that makes no
    /// sense is `errc::invalid_argument` when it is read.
    read_options& select(const selection& wanted);

    /// As `params::threads`.
    read_options& threads(unsigned count);

    /// Lets the answer run into the end of an unfinished archive. The summary then says so.
    read_options& allow_unfinished(bool allow = true);

    /// Goes on with whatever is added to a seekable source, until a range is complete or `wait`
    /// returns false. `wait` is called whenever there is nothing new, and should sleep a little. A
    /// writer may finish, die and start again meanwhile; a file that loses whole frames is
    /// `errc::io`. A part cannot be followed, and a pipe is simply read to its end.
    read_options& follow(std::function<bool()> wait);

    /// Is told on the caller's thread how far the source has been read: as frames pass, and a few
    /// times a second while a pipe is silent. It may throw to stop the reading.
    read_options& on_progress(std::function<void(std::uint64_t position)> report);

    /// Private to the library.
    struct HUFFSTREAM_LOCAL fields;
    [[nodiscard]] HUFFSTREAM_LOCAL const fields& get() const noexcept;

private:
    std::unique_ptr<fields> fields_;
};

/// Gives `output` the selected contents of an archive, in order. Damage in the way is thrown after
/// a true prefix. Reading everything verifies everything.
///
/// If the answer depends on where the archive ends, and it was not followed, the summary is
/// returned.
HUFFSTREAM_API std::optional<summary> extract(const byte_source& from, const sink& output,
                                              const read_options& options = {});

/// The same for bytes that are not compressed, so that a program can treat both alike.
HUFFSTREAM_API void extract_plain(const byte_source& from, const sink& output,
                                  const read_options& options = {});

/// Sums up an archive without decoding it, from its index if it can. An unfinished archive is no
/// error. Damage to what it reads is one.
HUFFSTREAM_API summary summarize(const byte_source& from);

/// The same from the headers, showing `visit` each frame but index and end frames.
HUFFSTREAM_API summary list_frames(const byte_source& from,
                                   const std::function<void(const frame_info&)>& visit);

}  // namespace huffstream
