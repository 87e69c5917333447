#pragma once

// How writers, readers and removers of one archive know of each other.
//
// A writer holds a mark: a shared fcntl lock on a few bytes far beyond any file's end. Whoever may
// read the file can ask for it without taking a lock, it ends with its process, and no lock on the
// whole file looks like it. A remover holds a second mark of the same kind. Each sets its own mark
// and then looks for the others', so at least one of two rivals gives way.
//
// Release 1.0 knows only flock(2), so on Linux both hold that as well.

#include <cstdint>
#include <optional>

namespace huffstream::platform {

/// Whether one of our writers holds the file. A failure to find out gives false.
bool is_live(int file) noexcept;

/// Whether some process is known to have the file open for writing. `file` must be read-only.
/// Only Linux can tell, and only to the file's owner or to root.
bool is_open_for_writing(int file) noexcept;

/// One mark on one file, which must stay open for as long as this lives.
class file_mark {
public:
    enum class role : std::uint8_t { writer, remover };

    file_mark(int file, role holder) noexcept;
    file_mark(const file_mark&) = delete;
    file_mark& operator=(const file_mark&) = delete;
    ~file_mark();

    /// 0, or the errno with which setting the mark failed.
    [[nodiscard]] int failure() const noexcept { return failure_; }

    /// Sets the mark again. Plain POSIX drops a process's locks when it closes any descriptor of
    /// the file, and a mark that was refused may be granted now.
    void renew() noexcept;

private:
    int file_;
    role role_;
    int failure_ = 0;
};

/// The writer's lock on a file that is open for reading and writing, and stays open while this
/// lives. The name may have been removed or replaced between opening and locking, so the writer
/// must check afterwards that it still leads to this file.
class writer_lock {
public:
    enum class outcome : std::uint8_t {
        locked,
        /// The file system has no locks, and `failure` says why. The caller may write, and warn.
        unprotected,
        /// Another writer has the file, or another program has locked it exclusively.
        busy,
        /// A `removal_guard` has the file, so it is worth opening the name again soon.
        guarded,
    };

    /// Tries once, without waiting. Readers' shared locks do not stand in its way.
    explicit writer_lock(int file) noexcept;
    writer_lock(const writer_lock&) = delete;
    writer_lock& operator=(const writer_lock&) = delete;
    ~writer_lock();

    [[nodiscard]] outcome result() const noexcept { return result_; }
    [[nodiscard]] bool may_write() const noexcept {
        return result_ == outcome::locked || result_ == outcome::unprotected;
    }
    /// The errno of a lock that the system could not give, or 0. It may be set although the
    /// result is `locked`, if one of the two locks was given.
    [[nodiscard]] int failure() const noexcept { return failure_; }

    /// See `file_mark::renew`.
    void renew() noexcept;

private:
    outcome acquire() noexcept;
    void release() noexcept;

    int file_;
    std::optional<file_mark> mark_;
    bool has_flock_ = false;
    int failure_ = 0;
    outcome result_;
};

/// Keeps writers from starting on a file while its name is removed or replaced. `file` must be
/// read-only, and stay open while this lives. Make the guard, ask `has_writer`, check that the name
/// still leads to `file` and that its size is as expected, and only then unlink or rename.
class removal_guard {
public:
    explicit removal_guard(int file) noexcept;
    removal_guard(const removal_guard&) = delete;
    removal_guard& operator=(const removal_guard&) = delete;
    ~removal_guard();

    /// Whether a writer came first, be it ours or release 1.0's. Then the file must stay.
    [[nodiscard]] bool has_writer() const noexcept { return has_writer_; }

    /// Whether it has a writer or anyone's exclusive flock, as under `flock FILE COMMAND`.
    [[nodiscard]] bool is_locked() const noexcept { return has_writer_ || is_flocked_; }

private:
    int file_;
    file_mark mark_;
    bool has_flock_ = false;
    bool is_flocked_ = false;
    bool has_writer_ = false;
};

}  // namespace huffstream::platform
