#include <huffstream/platform/locks.hpp>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <memory>
#include <mutex>
#include <vector>

#include "platform/system.hpp"

#if HUFFSTREAM_LINUX
#include <sys/sysmacros.h>
#endif

namespace huffstream::platform {
namespace {

using role = file_mark::role;

// On the BSDs a process's flock conflicts with its own fcntl lock. Release 1.0 never ran there.
#ifdef __linux__
constexpr bool uses_flock = true;
#else
constexpr bool uses_flock = false;
#endif

// Later releases must use the same bytes. The start spells "HFSLOCK", and the ranges lie apart so
// that the system never joins them.
constexpr off_t mark_size = 3;
constexpr off_t mark_start(role holder) {
    return 0x4846534c4f434b00 + (holder == role::writer ? 0 : 16);
}

struct flock mark_range(role holder, short type) {
    struct flock range {};
    range.l_type = type;
    range.l_whence = SEEK_SET;
    range.l_start = mark_start(holder);
    range.l_len = mark_size;
    return range;
}

#if HUFFSTREAM_LINUX

// These locks belong to the open file, so two writers in one process see each other.
constexpr int set_lock = F_OFD_SETLK;
constexpr int get_lock = F_OFD_GETLK;

void note_mark(int /*file*/, role /*holder*/, bool /*is_set*/) noexcept {}

/// Counts the marks in the kernel's list, for when fcntl, which names only one lock, has named
/// someone's lock on the whole file.
int count_unreported_marks(int file, role holder, bool is_hidden) noexcept {
    struct stat status {};
    if (!is_hidden || ::fstat(file, &status) != 0) {
        return 0;
    }
    std::array<char, 96> wanted{};
    std::snprintf(wanted.data(), wanted.size(), " %02x:%02x:%llu %lld %lld\n", major(status.st_dev),
                  minor(status.st_dev), static_cast<unsigned long long>(status.st_ino),
                  static_cast<long long>(mark_start(holder)),
                  static_cast<long long>(mark_start(holder) + mark_size - 1));
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> list(std::fopen("/proc/locks", "re"),
                                                               std::fclose);
    int count = 0;
    std::array<char, 256> line{};
    while (list && std::fgets(line.data(), static_cast<int>(line.size()), list.get()) != nullptr) {
        count += std::strstr(line.data(), wanted.data()) != nullptr ? 1 : 0;
    }
    return count;
}

#else

// These locks belong to the process, and fcntl does not report its own, so it keeps a list.
constexpr int set_lock = F_SETLK;
constexpr int get_lock = F_GETLK;

struct own_mark {
    dev_t device;
    ino_t inode;
    role holder;
    bool operator==(const own_mark&) const = default;
};
std::mutex own_marks_mutex;
std::vector<own_mark> own_marks;

own_mark identify_mark(int file, role holder) noexcept {
    struct stat status {};
    ::fstat(file, &status);
    return {status.st_dev, status.st_ino, holder};
}

void note_mark(int file, role holder, bool is_set) noexcept {
    const own_mark mark = identify_mark(file, holder);
    const std::lock_guard lock(own_marks_mutex);
    if (is_set) {
        own_marks.push_back(mark);
    } else if (const auto found = std::ranges::find(own_marks, mark); found != own_marks.end()) {
        own_marks.erase(found);
    }
}

int count_unreported_marks(int file, role holder, bool /*is_hidden*/) noexcept {
    const own_mark mark = identify_mark(file, holder);
    const std::lock_guard lock(own_marks_mutex);
    return static_cast<int>(std::ranges::count(own_marks, mark));
}

#endif

/// Whether the file has a mark besides the `own` ones that the caller has set.
bool has_mark(int file, role holder, int own = 0) noexcept {
    struct flock found = mark_range(holder, F_WRLCK);
    const bool is_locked = ::fcntl(file, get_lock, &found) == 0 && found.l_type != F_UNLCK;
    if (is_locked && found.l_start == mark_start(holder) && found.l_len == mark_size) {
        return true;
    }
    return count_unreported_marks(file, holder, is_locked) > own;
}

/// 0, or the errno.
int try_flock(int file, int kind) noexcept {
    while (::flock(file, kind | LOCK_NB) != 0) {
        if (errno != EINTR) {
            return errno;
        }
    }
    return 0;
}

/// Nothing if the system cannot tell.
std::optional<bool> probe_for_writers([[maybe_unused]] int file) noexcept {
#if HUFFSTREAM_LINUX
    // Linux refuses a read lease on such a file. Someone who opens it while we hold one sends us
    // SIGIO, which would kill us, so we ask for a signal that is ignored by default.
    if (::fcntl(file, F_SETSIG, SIGURG) != 0) {
        return std::nullopt;
    }
    if (::fcntl(file, F_SETLEASE, F_RDLCK) != 0) {
        return errno == EAGAIN ? std::optional(true) : std::nullopt;
    }
    ::fcntl(file, F_SETLEASE, F_UNLCK);
    return false;
#else
    return std::nullopt;
#endif
}

}  // namespace

bool is_live(int file) noexcept {
    return has_mark(file, role::writer);
}

bool is_open_for_writing(int file) noexcept {
    return probe_for_writers(file).value_or(false);
}

file_mark::file_mark(int file, role holder) noexcept : file_(file), role_(holder) {
    note_mark(file_, role_, true);
    renew();
}

file_mark::~file_mark() {
    struct flock range = mark_range(role_, F_UNLCK);
    ::fcntl(file_, set_lock, &range);
    note_mark(file_, role_, false);
}

void file_mark::renew() noexcept {
    struct flock range = mark_range(role_, F_RDLCK);
    failure_ = ::fcntl(file_, set_lock, &range) == 0 ? 0 : errno;
}

writer_lock::writer_lock(int file) noexcept : file_(file), result_(acquire()) {
    if (!may_write()) {
        release();
    }
}

writer_lock::~writer_lock() {
    release();
}

writer_lock::outcome writer_lock::acquire() noexcept {
    // Asked first too, so that a writer that must wait does not look like one that is writing.
    if (has_mark(file_, role::remover)) {
        return outcome::guarded;
    }
    if (has_mark(file_, role::writer)) {
        return outcome::busy;
    }
    bool is_exclusive = false;
    if (uses_flock) {
        failure_ = try_flock(file_, LOCK_EX);
        is_exclusive = failure_ == 0;
        if (failure_ == EWOULDBLOCK) {
            // If only readers have it, a shared lock still keeps release 1.0's writer out.
            failure_ = try_flock(file_, LOCK_SH);
        }
        if (failure_ == EWOULDBLOCK) {
            return outcome::busy;
        }
        has_flock_ = failure_ == 0;
    }
    const int refusal = mark_.emplace(file_, role::writer).failure();
    if (has_mark(file_, role::writer, refusal == 0 || !HUFFSTREAM_LINUX ? 1 : 0)) {
        return outcome::busy;
    }
    if (has_mark(file_, role::remover)) {
        return outcome::guarded;
    }
    if (refusal != 0) {
        failure_ = refusal;
    }
    return refusal == 0 || is_exclusive ? outcome::locked : outcome::unprotected;
}

void writer_lock::release() noexcept {
    mark_.reset();
    if (has_flock_) {
        ::flock(file_, LOCK_UN);
        has_flock_ = false;
    }
}

void writer_lock::renew() noexcept {
    if (mark_ && (!HUFFSTREAM_LINUX || mark_->failure() != 0)) {
        mark_->renew();
    }
}

removal_guard::removal_guard(int file) noexcept : file_(file), mark_(file, role::remover) {
    if (uses_flock) {
        const int refusal = try_flock(file_, LOCK_SH);
        has_flock_ = refusal == 0;
        is_flocked_ = refusal == EWOULDBLOCK;
    }
    // flock(1) opens its file only to read, which tells it from release 1.0's writer.
    has_writer_ = is_live(file_) || (is_flocked_ && probe_for_writers(file_).value_or(true));
}

removal_guard::~removal_guard() {
    if (has_flock_) {
        ::flock(file_, LOCK_UN);
    }
}

}  // namespace huffstream::platform
