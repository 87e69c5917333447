#include "cli/io/attributes.hpp"

#include <sys/xattr.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <vector>

namespace huffstream::cli {
namespace {

// With an access list, the mode's group bits are only its mask: copied without the list, they would
// open the file to the whole group.
constexpr const char* access_list = "system.posix_acl_access";

std::vector<char> access_list_of(int file) {
    const ssize_t size = ::fgetxattr(file, access_list, nullptr, 0);
    std::vector<char> list(size > 0 ? static_cast<std::size_t>(size) : 0);
    if (!list.empty() && ::fgetxattr(file, access_list, list.data(), list.size()) != size) {
        list.assign(1, 0);  // it is changing: stand in one that cannot be applied
    }
    return list;
}

/// For a file in another group: that group and the others get only what both had.
mode_t for_another_group(mode_t mode) {
    const mode_t shared = (mode >> 3U) & mode & S_IRWXO;
    return (mode & S_IRWXU) | shared << 3U | shared;
}

bool would_get_group(const std::string& path, gid_t group) {
    file_status folder{};
    if (::stat((folder_of(path) + '.').c_str(), &folder) != 0) {
        return false;
    }
    return group == ((folder.st_mode & S_ISGID) != 0 ? folder.st_gid : ::getegid());
}

}  // namespace

mode_t creation_mode(const input& source, const std::string& path) {
    constexpr mode_t anyone = 0666;
    constexpr mode_t owner = 0600;
    if (!source.is_regular()) {
        return anyone;
    }
    if (!access_list_of(source.file()).empty()) {
        return owner;
    }
    const mode_t mode = (source.status().st_mode & anyone) | owner;
    return would_get_group(path, source.status().st_gid) ? mode : for_another_group(mode);
}

void copy_attributes(const input& source, int file) {
    const file_status& status = source.status();
    const bool same_group = ::fchown(file, static_cast<uid_t>(-1), status.st_gid) == 0;
    const bool same_owner = ::fchown(file, status.st_uid, static_cast<gid_t>(-1)) == 0;

    mode_t mode = status.st_mode & (same_owner && same_group ? 07777U : 0777U);
    if (!same_group) {
        mode = for_another_group(mode);
    }
    const std::vector<char> list = access_list_of(source.file());
    if (list.empty()) {
        ::fremovexattr(file, access_list);  // inherited from the folder
    } else if (!same_group || ::fsetxattr(file, access_list, list.data(), list.size(), 0) != 0) {
        mode &= S_IRWXU;
    }
    ::fchmod(file, mode);

    const std::array<timespec, 2> times = {status.st_atim, status.st_mtim};
    ::futimens(file, times.data());
}

}  // namespace huffstream::cli
