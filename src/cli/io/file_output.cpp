#include "cli/io/file_output.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstdio>

#include "cli/failure.hpp"
#include "cli/io/attributes.hpp"
#include "cli/io/locks.hpp"
#include "cli/io/signals.hpp"
#include "cli/report/text.hpp"

namespace huffstream::cli {
namespace {

// Not built from the final name, which may be as long as a name can be.
constexpr std::string_view temporary_prefix = ".huffstream-";
constexpr std::string_view temporary_suffix = ".tmp";

constexpr std::string_view exists = "already exists; -f overwrites it";

/// rename(2) that fails with EEXIST instead of replacing, in the best way the file system has.
bool rename_if_free(const char* from, const char* to) {
#ifdef RENAME_NOREPLACE
    if (::renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0) {
        return true;
    }
#endif
    if (::link(from, to) == 0) {
        ::unlink(from);
        return true;
    }
    if (file_status status{}; ::lstat(to, &status) == 0) {
        errno = EEXIST;
        return false;
    }
    return std::rename(from, to) == 0;
}

}  // namespace

bool is_temporary_name(std::string_view name) {
    return name.starts_with(temporary_prefix) && name.ends_with(temporary_suffix);
}

file_output::file_output(const std::string& path, const input& source, rules how)
    : output(printable(path), descriptor()), path_(path), source_(source), rules_(how) {
    static_cast<void>(check_name());  // before the work, not only after it
    create_temporary();
}

file_output::~file_output() {
    if (!temporary_.empty()) {
        ::unlink(temporary_.c_str());
    }
    signals::remove_on_death(nullptr);
}

bool file_output::check_name() const {
    if (file_status status{}; ::lstat(path_.c_str(), &status) != 0) {
        if (errno != ENOENT) {
            throw system_failure(name(), "create");
        }
        return false;
    }
    if (!rules_.overwrite) {
        throw failure(name(), exists);
    }
    // A writer that is appending would go on, into a file with no name.
    const descriptor old = open_file(path_, O_RDONLY | O_NONBLOCK | O_NOFOLLOW);
    if (old && platform::removal_guard(old.get()).is_locked()) {
        throw failure(name(), "not overwritten, because it is locked by another writer");
    }
    return true;
}

void file_output::create_temporary() {
    const mode_t mode = rules_.copy_attributes ? source_.status().st_mode & (S_IRUSR | S_IWUSR)
                                               : creation_mode(source_, path_);
    descriptor created;
    while (!created) {
        temporary_ = folder_of(path_) + std::string(temporary_prefix) + std::to_string(::getpid()) +
                     '-' + std::to_string(clock::now().time_since_epoch().count()) +
                     std::string(temporary_suffix);
        // Announced first, so that no signal finds the file without knowing of it.
        signals::remove_on_death(temporary_.c_str());
        created = open_file(temporary_, O_RDWR | O_CREAT | O_EXCL, mode);
        if (!created) {
            signals::remove_on_death(nullptr);
            if (errno != EEXIST) {
                throw system_failure(name(), "create");
            }
        }
    }
    adopt(std::move(created));
}

void file_output::commit(bool durable) {
    if (rules_.copy_attributes) {
        copy_attributes(source_, file());
    }
    // A power cut must not swap an old file for an empty one either.
    if (check_name() || durable) {
        sync();
    }
    close();
    take_name();
    if (durable) {
        sync_folder(path_);
    }
}

void file_output::take_name() {
    const bool renamed = rules_.overwrite ? std::rename(temporary_.c_str(), path_.c_str()) == 0
                                          : rename_if_free(temporary_.c_str(), path_.c_str());
    if (!renamed) {
        throw errno == EEXIST ? failure(name(), exists) : system_failure(name(), "create");
    }
    signals::remove_on_death(nullptr);
    temporary_.clear();
}

}  // namespace huffstream::cli
