#include <huffstream/platform/folders.hpp>

#include <dirent.h>
#include <sys/stat.h>

#include <cerrno>
#include <memory>

#include <huffstream/platform/names.hpp>

namespace huffstream::platform {
namespace {

struct close_folder {
    void operator()(DIR* folder) const noexcept { ::closedir(folder); }
};

}  // namespace

std::vector<std::string> names_in(const std::string& folder) {
    const std::unique_ptr<DIR, close_folder> listing(::opendir(folder.c_str()));
    if (!listing) {
        throw system_error("open", errno);
    }
    std::vector<std::string> names;
    while (true) {
        errno = 0;
        const dirent* const entry = ::readdir(listing.get());
        if (entry == nullptr) {
            break;
        }
        if (const std::string_view name = entry->d_name; name != "." && name != "..") {
            names.emplace_back(name);
        }
    }
    if (errno != 0) {
        throw system_error("read", errno);
    }
    return names;
}

bool make_folder(const std::string& path, bool is_private) {
    if (::mkdir(path.c_str(), is_private ? 0700 : 0777) == 0) {
        return true;
    }
    // For a name that is taken, some systems say first that we may not write there.
    if (const int cause = errno; !link_status_at(path)) {
        throw system_error("make the folder", cause);
    }
    return false;
}

}  // namespace huffstream::platform
