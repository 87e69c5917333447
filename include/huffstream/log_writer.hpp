#pragma once

// Keeping a program's log in an archive for as long as the program runs. This is all of hfslog.

#include <huffstream/export.hpp>

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <ios>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#if __has_include(<boost/iostreams/categories.hpp>)
#include <boost/iostreams/categories.hpp>
#endif

#include <huffstream/error.hpp>
#include <huffstream/notice.hpp>

namespace huffstream {

/// Hours and days are those of UTC.
enum class rotation_period { never, hourly, daily };

/// The defaults are right for most logs. A value out of range is `errc::invalid_argument` when the
/// writer is made.
class HUFFSTREAM_API log_options {
public:
    log_options();
    log_options(const log_options& other);
    log_options& operator=(const log_options& other);
    ~log_options();

    /// 1 to 9; 6 by default.
    log_options& level(int level);

    /// As `params::threads`. By default it takes two if the process has them.
    log_options& threads(unsigned count);

    /// No byte waits longer before it is in the file; 1 s by default. With 0, each write flushes.
    log_options& flush_timeout(std::chrono::milliseconds timeout);

    /// Nor longer than this before it is on the disk; 5 s by default.
    log_options& sync_interval(std::chrono::milliseconds interval);

    /// Rotation finishes `app.hfs` at a line's end, names it `app.YYYYMMDD-HHMMSS.hfs` and starts
    /// anew: when the period ends, or before a frame would take the file beyond `size` bytes. An
    /// empty file is never rotated. Both are off by default, as a size of 0 is.
    log_options& rotate_every(rotation_period period);
    log_options& rotate_at(std::uint64_t size);

    /// Removes all but the newest `count` archives that rotation named. 0, the default, keeps all.
    log_options& max_files(std::uint64_t count);

    /// Whether small frames are later recoded as full blocks, which puts a new file in the old
    /// one's place. On by default.
    log_options& compact(bool enabled);

    /// If the archive must be created, it is made no more readable than this open file, from which
    /// the data comes. The descriptor must stay open until the writer is closed.
    log_options& permissions_from(int descriptor);

    /// The handler is called on one of the writer's threads, and holds up the log while it runs.
    /// What it throws is ignored, and a call of the writer from it is `errc::invalid_argument`.
    log_options& on_notice(notice_handler handler);

    /// Is asked ten times a second, on the caller's thread, while a call waits. If it returns
    /// false, `write` takes its bytes beyond the limit on memory, `flush` and `sync` return false,
    /// and `close` gives up. It must not call the writer. Without one they wait for ever.
    log_options& keep_waiting(std::function<bool()> go_on);

    /// Private to the library.
    struct HUFFSTREAM_LOCAL fields;
    [[nodiscard]] HUFFSTREAM_LOCAL const fields& get() const noexcept;

private:
    std::unique_ptr<fields> fields_;
};

/// Adds to an archive on threads of its own, and outlasts trouble with the file. Any number of
/// threads may call it at once; the bytes of one `write` stay together. It does not survive `fork`.
///
/// If the file is renamed, removed or truncated, it goes on under the same name. A damaged one is
/// renamed to NAME.damaged-TIME, untouched. While another writer has the file, or writes fail, it
/// says so once, keeps up to 64 MiB of frames in memory and tries again. Beyond that `write` waits.
class HUFFSTREAM_API log_writer {
public:
    /// Opens or creates the archive. What waiting cannot mend is thrown: a file that is no archive
    /// or too new, a missing folder, and a lack of permission.
    explicit log_writer(const std::string& path, const log_options& options = {});
    /// A moved-from writer may only be assigned to or destroyed.
    log_writer(log_writer&& other) noexcept;
    log_writer& operator=(log_writer&& other) noexcept;
    /// Closes it, but waits no more than 5 s, and reports a failure as a notice.
    ~log_writer();

    void write(std::span<const std::byte> bytes);
    void write(std::string_view text) { write(std::as_bytes(std::span(text))); }

    /// Returns true when all that was written is in the file, and false if that cannot be written
    /// for now. The bytes are kept then.
    bool flush();

    /// The same, but true means that they would outlast a power cut.
    bool sync();

    /// After the lines written so far, finishes the file and opens the name anew.
    void reopen();

    /// The same, but it gives the finished file a dated name first.
    void rotate();

    /// Writes all that waits, ends the stream, syncs and compacts. If it gives up first, it saves
    /// the rest as NAME.unsaved-TIME, beside the archive or else in TMPDIR. That, and a sync that
    /// failed at any time, is `errc::io`. After it `close` does nothing, and other calls are
    /// `errc::invalid_argument`.
    void close();
    /// The same, but it gives up after `timeout`.
    void close(std::chrono::milliseconds timeout);

private:
    class HUFFSTREAM_LOCAL state;
    std::unique_ptr<state> state_;
};

#if __has_include(<boost/iostreams/categories.hpp>)

/// A `log_writer` as a sink for Boost.Iostreams. Copies share it. Flushing the stream flushes the
/// writer, and closing the stream closes it.
class log_sink {
public:
    using char_type = char;
    struct category : boost::iostreams::sink_tag,
                      boost::iostreams::closable_tag,
                      boost::iostreams::flushable_tag {};

    explicit log_sink(const std::string& path, const log_options& options = {})
        : writer_(std::make_shared<log_writer>(path, options)) {}

    std::streamsize write(const char* text, std::streamsize size) {
        writer_->write(std::string_view(text, static_cast<std::size_t>(size)));
        return size;
    }

    /// Bytes that must wait are not lost, so that is no reason to fail the stream.
    bool flush() {
        writer_->flush();
        return true;
    }

    /// A stream's destructor calls this too, so it waits no longer than the writer's does.
    void close() { writer_->close(std::chrono::seconds(5)); }

    [[nodiscard]] log_writer& writer() const noexcept { return *writer_; }

private:
    std::shared_ptr<log_writer> writer_;
};

#endif

}  // namespace huffstream
