#pragma once

// Adding to an archive so that a crash costs at most the frame that was being written.

#include <cstddef>
#include <memory>
#include <span>
#include <string>

#include <huffstream/export.hpp>
#include <huffstream/huffstream.hpp>
#include <huffstream/notice.hpp>

namespace huffstream {

class HUFFSTREAM_API append_options {
public:
    append_options();
    append_options(const append_options& other);
    append_options& operator=(const append_options& other);
    ~append_options();

    /// If the archive must be created, it is made no more readable than this open file, from which
    /// the data comes. The descriptor is used only by the appender's constructor.
    append_options& permissions_from(int descriptor);

    append_options& on_notice(notice_handler handler);

private:
    friend class appender;
    struct HUFFSTREAM_LOCAL fields;
    std::unique_ptr<fields> fields_;
};

/// The end of an archive file, as the sink of an `encoder`. It keeps other writers out, and lets
/// readers know that the archive is live. It serves one thread at a time.
///
/// Before each write it looks at the file. If that was removed, replaced, truncated or added to, it
/// gives a warning and goes on in a sound archive under the same name; what it cannot add to is
/// renamed to NAME.damaged-TIME, untouched. It stays with a file that was only renamed.
///
/// After an exception every later call throws the same one. `log_writer` outlasts such failures.
class HUFFSTREAM_API appender {
public:
    /// Opens or creates the archive, and locks it. If the last writer died, this drops its
    /// incomplete frame and ends its stream. Another writer's lock is `errc::io`. A file that is
    /// damaged, too new or no archive is refused with that cause, and left as it is.
    explicit appender(const std::string& path, const append_options& options = {});
    /// A moved-from appender may only be assigned to or destroyed.
    appender(appender&& other) noexcept;
    appender& operator=(appender&& other) noexcept;
    /// Writes nothing. What was written stays, and the next writer ends its stream.
    ~appender();

    /// Adds whole frames, as an encoder gives them to its sink. On return they outlast the process.
    /// Anything else is `errc::invalid_argument`.
    void write_frames(std::span<const std::byte> frames);

    /// A sink that calls `write_frames`. It must not outlive the appender, but survives its move.
    [[nodiscard]] sink as_sink();

    /// Returns when all that was written would outlast a power cut.
    void sync();

    /// Ends the stream if the encoder has not, syncs, and lets the next writer in. Finish or flush
    /// the encoder first. After it `close` does nothing, and other calls are
    /// `errc::invalid_argument`.
    void close();

    /// A descriptor for reading the present file, valid until the next call; -1 after `close`.
    [[nodiscard]] int native_handle() const noexcept;

private:
    class HUFFSTREAM_LOCAL state;
    std::unique_ptr<state> state_;
};

}  // namespace huffstream
