#include "io/attributes.hpp"

#include <sys/xattr.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <vector>

#include <huffstream/platform/names.hpp>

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
    if (::stat((platform::folder_of(path) + '.').c_str(), &folder) != 0) {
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

}  // namespace huffstream::cli
