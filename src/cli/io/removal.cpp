#include "io/removal.hpp"

#include <array>
#include <cerrno>
#include <thread>

#include <huffstream/archive.hpp>
#include <huffstream/huffstream.hpp>
#include <huffstream/platform/locks.hpp>
#include <huffstream/platform/names.hpp>

#include "common/failure.hpp"

namespace huffstream::cli {
namespace {

constexpr std::string_view not_overwritten =
    "not overwritten, because it is locked by another writer";

/// Waits until nobody has the file open for writing, and returns false if that takes too long.
///
/// Call it while the `removal_guard` lives, once the file's name is gone. Release 1.0's `--append`
/// may have opened the file just before. It tries for the lock for 0.4 seconds and never looks at
/// the name again, so it must not get the lock.
bool wait_for_writers_to_leave(int file) {
    using namespace std::chrono_literals;
    const auto deadline = clock::now() + 2s;
    while (platform::is_open_for_writing(file)) {
        if (clock::now() > deadline) {
            return false;
        }
        std::this_thread::sleep_for(10ms);
    }
    return true;
}

/// The regular file that replacing `path` would take a name from, opened. Empty if there is none,
/// or if we may not open it and the system lists no lock on it.
platform::descriptor open_old_file(const std::string& path, const std::string& name) {
    const auto status = platform::status_at(path);
    // These are what a missing file and a link that leads nowhere give.
    if (!status && errno != ENOENT && errno != ENOTDIR && errno != ELOOP && errno != EACCES) {
        throw system_failure(name, "create");
    }
    if (!status || !platform::is_regular(*status)) {
        return platform::descriptor();
    }
    try {
        return platform::open_for_reading(path, false);
    } catch (const platform::system_error& problem) {
        if (problem.cause() != EACCES && problem.cause() != ENOENT) {
            throw failure(name, problem.what());
        }
    }
    if (platform::has_listed_lock(*status)) {
        throw failure(name, not_overwritten);
    }
    return platform::descriptor();
}

/// Release 1.0's writer has no mark, and its flock is also what `flock FILE huffstream -c >> FILE`
/// holds. But only the writer's archive is unfinished.
bool has_unmarked_writer(int file) {
    try {
        const std::string path = "/dev/fd/" + std::to_string(file);
        const platform::descriptor reading = platform::open_for_reading(path);
        return platform::removal_guard(reading.get()).is_locked() && !archive(path).finished();
    } catch (const error&) {
        return false;  // we may not read it, or it is no archive
    }
}

bool may_be_archive(const input& source) {
    std::array<std::byte, signature_size> signature{};
    const std::size_t size =
        naming(source.name(), [&] { return platform::read_some_at(source.file(), 0, signature); });
    return size == 0 || is_archive(std::span(signature).first(size));
}

bool is_held(const input& source, const platform::removal_guard& guard) {
    // An flock on a plain file is some script's, and no sign of release 1.0's `--append`.
    return guard.has_writer() && (platform::is_live(source.file()) || may_be_archive(source));
}

}  // namespace

void check_removable_before_appending(const input& source, bool force) {
    const std::string refusal = "neither appended nor removed, because ";
    if (is_held(source, platform::removal_guard(source.file()))) {
        throw failure(source.name(), refusal + "it is locked by another writer");
    }
    if (!force && platform::is_open_for_writing(source.file())) {
        throw failure(source.name(), refusal + "it is open for writing; -f does both all the same");
    }
}

void remove_source(const input& source, bool force) {
    const auto stays = [&](std::string_view reason) {
        return failure(source.name(), "not removed, because " + std::string(reason));
    };
    const platform::removal_guard guard(source.file());
    if (is_held(source, guard)) {
        throw stays("it is locked by another writer");
    }
    const bool was_open = platform::is_open_for_writing(source.file());
    const auto now = platform::status_at(source.path());
    if (!now) {
        throw system_failure(source.name(), "remove");
    }
    if (!platform::is_same_file(*now, source.status())) {
        throw stays("another file has taken its name");
    }
    if (platform::was_changed(source.status(), *now) ||
        static_cast<std::uint64_t>(now->st_size) != source.bytes_read()) {
        throw stays("it changed while it was read");
    }
    if (was_open && !force) {
        throw stays("it is open for writing; -f removes it all the same");
    }
    naming(source.name(), [&] { platform::remove_name(source.path()); });

    // No lock keeps out a program that takes none, so all that is left is to tell.
    const bool has_late_writer = !was_open && !wait_for_writers_to_leave(source.file());
    const platform::file_status last = platform::status_of(source.file());
    if (last.st_nlink == 0 && (has_late_writer || platform::was_written(*now, last))) {
        throw failure(source.name(),
                      "a program began to write to it as it was removed; what that writes is lost");
    }
}

void check_replaceable(const std::string& path, const std::string& name) {
    const platform::descriptor old = open_old_file(path, name);
    if (old && platform::removal_guard(old.get()).is_locked()) {
        throw failure(name, not_overwritten);
    }
}

void replace_unless_held(const std::string& path, const std::string& name,
                         const std::function<void()>& replace) {
    while (const platform::descriptor old = open_old_file(path, name)) {
        const platform::removal_guard guard(old.get());
        if (guard.is_locked()) {
            throw failure(name, not_overwritten);
        }
        const bool was_open = platform::is_open_for_writing(old.get());
        // Otherwise the guard is on a file that has lost the name, and the new one needs it.
        if (const auto now = platform::status_at(path);
            now && platform::is_same_file(*now, platform::status_of(old.get()))) {
            replace();
            if (!was_open) {
                wait_for_writers_to_leave(old.get());
            }
            return;
        }
    }
    replace();
}

void check_not_live(int file, const std::string& name) {
    const platform::file_status status = naming(name, [&] { return platform::status_of(file); });
    if (platform::is_regular(status) &&
        (platform::is_live(file) || (status.st_size > 0 && has_unmarked_writer(file)))) {
        throw failure(name, "not written to, because it is locked by another writer");
    }
}

}  // namespace huffstream::cli
