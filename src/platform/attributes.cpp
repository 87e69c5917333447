#include <huffstream/platform/attributes.hpp>

#include <unistd.h>

#include <mutex>

#include <huffstream/platform/names.hpp>

#include "platform/access_list.hpp"
#include "platform/calls.hpp"

namespace huffstream::platform {
namespace {

constexpr unsigned anyone = 0666;
constexpr unsigned owner_only = 0600;
constexpr unsigned group_and_others_read = S_IRGRP | S_IROTH;
constexpr unsigned set_id_bits = S_ISUID | S_ISGID;

/// For a file in another group: that group and the others get only what both had.
unsigned for_another_group(unsigned mode) noexcept {
    const unsigned shared = (mode >> 3U) & mode & S_IRWXO;
    return (mode & S_IRWXU) | shared << 3U | shared;
}

bool set_mode(int file, unsigned mode) noexcept {
    return ::fchmod(file, static_cast<mode_t>(mode)) == 0;
}

/// The umask can be read only by setting it. A file that another thread creates meanwhile is
/// private.
unsigned current_umask() {
    static std::mutex turn;
    const std::lock_guard lock(turn);
    const mode_t mask = ::umask(S_IRWXG | S_IRWXO);
    ::umask(mask);
    return mask;
}

/// Whether its mode says who may see its data. That of a nameless pipe, socket or terminal does
/// not.
bool has_meaningful_mode(int source, const file_status& status) {
    if (is_pipe(status)) {
        // Nameless pipes all belong to one device.
        const private_pipe sample = make_private_pipe();
        return !sample.read_end || status_of(sample.read_end.get()).st_dev != status.st_dev;
    }
    return !is_socket(status) && ::isatty(source) == 0;
}

bool is_readable_by_all(const file_status& status, const access_list& list) noexcept {
    return (status.st_mode & group_and_others_read) == group_and_others_read && !list.exists;
}

/// Empty if the name is taken.
descriptor open_new(const std::string& path, int flags, unsigned mode) {
    descriptor file = try_open(path, O_RDWR | O_CREAT | flags, static_cast<mode_t>(mode));
    if (!file && errno != EEXIST) {
        throw system_error("create", errno);
    }
    return file;
}

/// How a file for some source's data is made.
class new_file_rules {
public:
    explicit new_file_rules(int source) {
        if (source == no_source) {
            return;
        }
        const file_status status = status_of(source);
        if (!has_meaningful_mode(source, status)) {
            return;
        }
        const access_list list = access_list_of(source);
        group_ = status.st_gid;
        mode_ = list.exists ? owner_only : (status.st_mode & anyone) | owner_only;
        starts_private_ = !is_readable_by_all(status, list);
        if (!starts_private_ && group_ != ::getegid()) {
            mode_ = for_another_group(mode_);
        }
    }

    /// Which group and access list a file gets is certain only once it exists.
    [[nodiscard]] unsigned first_mode() const noexcept {
        return starts_private_ ? owner_only : mode_;
    }

    void widen(int file) const {
        if (starts_private_ && set_access_list(file, {}) && mode_ != owner_only) {
            const bool is_same_group = status_of(file).st_gid == group_;
            set_mode(file, (is_same_group ? mode_ : for_another_group(mode_)) & ~current_umask());
        }
    }

private:
    unsigned mode_ = anyone;
    gid_t group_ = 0;
    bool starts_private_ = false;
};

}  // namespace

descriptor create_file(const std::string& path, int source) {
    const new_file_rules rules(source);
    descriptor file = open_new(path, O_EXCL, rules.first_mode());
    if (file) {
        rules.widen(file.get());
    }
    return file;
}

descriptor create_private_file(const std::string& path) {
    descriptor file = open_new(path, O_EXCL, owner_only);
#ifdef __APPLE__  // elsewhere the mode masks what the folder hands down
    if (file) {
        set_access_list(file.get(), {});
    }
#endif
    return file;
}

descriptor open_for_appending(const std::string& path, int source) {
    const new_file_rules rules(source);
    if (!link_status_at(path)) {
        if (descriptor file = open_new(path, O_EXCL | O_APPEND, rules.first_mode())) {
            rules.widen(file.get());
            return file;
        }
    }
    // This creates a file only at the end of a link, or if it has just been removed. Since we
    // cannot tell that from an old one, it keeps its first mode.
    descriptor file =
        try_open(path, O_RDWR | O_CREAT | O_APPEND, static_cast<mode_t>(rules.first_mode()));
    if (!file) {
        throw system_error("open", errno);
    }
    return file;
}

void copy_attributes(int source, const file_status& status, int file) {
    copy_attributes_but_owner(source, status, file);
    copy_owner(status, file);
}

void copy_attributes_but_owner(int source, const file_status& status, int file) {
    const bool is_same_group = ::fchown(file, static_cast<uid_t>(-1), status.st_gid) == 0;
    unsigned mode = status.st_mode & 07777U & ~set_id_bits;
    if (!is_same_group) {
        mode = for_another_group(mode) | (mode & S_ISVTX);
    }
    // With a list, the mode's group bits are only its mask: copied without the list, they would
    // open the file to the whole group. A list that the folder handed down goes in any case.
    const access_list list = access_list_of(source);
    if ((list.exists && !is_same_group) || !set_access_list(file, list)) {
        mode &= S_IRWXU;
    }
    set_mode(file, mode);

    const std::array<timespec, 2> times = {times_of(status).accessed, times_of(status).modified};
    ::futimens(file, times.data());
}

void copy_owner(const file_status& status, int file) noexcept {
    if (::fchown(file, status.st_uid, static_cast<gid_t>(-1)) != 0) {
        return;
    }
    // A change of owner clears these bits, and under another owner or group they would be a hazard.
    if (file_status now{}; (status.st_mode & set_id_bits) != 0 && ::fstat(file, &now) == 0 &&
                           now.st_gid == status.st_gid) {
        set_mode(file, (now.st_mode & 07777U) | (status.st_mode & set_id_bits));
    }
}

bool is_in_sticky_folder(const std::string& path) {
    const auto folder = status_at(folder_of(path) + '.');
    return folder && (folder->st_mode & S_ISVTX) != 0;
}

bool is_more_readable(int file, int source) {
    const file_status from = status_of(source);
    const access_list source_list = access_list_of(source);
    if (!has_meaningful_mode(source, from) || is_readable_by_all(from, source_list)) {
        return false;
    }
    const file_status to = status_of(file);
    // Another owner may well be in the source's group, so that counts only if the group is shut
    // out.
    const bool has_other_owner =
        to.st_uid != from.st_uid && to.st_uid != ::geteuid() && to.st_uid != 0;
    if (has_other_owner && (from.st_mode & group_and_others_read) == 0) {
        return true;
    }
    const unsigned readers = to.st_mode & group_and_others_read;
    if (readers == 0) {
        return false;
    }
    const access_list list = access_list_of(file);
    const bool has_same_list = list.exists == source_list.exists &&
                               list.bytes == source_list.bytes && list.exists != list.bytes.empty();
    return !has_same_list || to.st_gid != from.st_gid || (readers & ~unsigned{from.st_mode}) != 0;
}

}  // namespace huffstream::platform
