#include <huffstream/platform/rewriting.hpp>

#include <unistd.h>

#include <climits>

#include <huffstream/platform/names.hpp>

#include "platform/access_list.hpp"
#include "platform/calls.hpp"
#include "platform/system.hpp"

namespace huffstream::platform {

void truncate_file(int file, std::uint64_t size) {
    while (::ftruncate(file, static_cast<off_t>(size)) != 0) {
        if (errno != EINTR) {
            throw system_error("drop its incomplete frame", errno);
        }
    }
}

std::uint64_t offset_of(int file) {
    const off_t offset = ::lseek(file, 0, SEEK_CUR);
    if (offset < 0) {
        throw system_error("seek", errno);
    }
    return static_cast<std::uint64_t>(offset);
}

std::string anchored_path(const std::string& path) {
    std::array<char, PATH_MAX> folder{};
    if (path.empty() || path.starts_with('/') ||
        ::getcwd(folder.data(), folder.size()) == nullptr) {
        return path;
    }
    const std::string anchored = std::string(folder.data()).append("/").append(path);
    // There must be room for the longer names that are made beside it.
    const bool fits = anchored.size() + NAME_MAX < PATH_MAX;
    return fits && status_at(folder_of(anchored) + '.') ? anchored : path;
}

std::string link_target(const std::string& path) {
    constexpr int most_links = 40;  // Linux itself follows no more
    std::string name = path;
    for (int links = 0; links < most_links; ++links) {
        std::array<char, PATH_MAX> text{};
        const ssize_t size = ::readlink(name.c_str(), text.data(), text.size());
        if (size < 0 && (errno == EINVAL || errno == ENOENT)) {
            return name;
        }
        if (size < 0) {
            throw system_error("look up its name", errno);
        }
        name = text[0] == '/' ? "" : folder_of(name);
        name.append(text.data(), static_cast<std::size_t>(size));
    }
    throw system_error("look up its name", ELOOP);
}

bool has_same_access(int one, int other) {
    const file_status first = status_of(one);
    const file_status second = status_of(other);
    const access_list first_list = access_list_of(one);
    const access_list second_list = access_list_of(other);
    return first.st_uid == second.st_uid && first.st_gid == second.st_gid &&
           first.st_mode == second.st_mode && first_list.exists == second_list.exists &&
           first_list.bytes == second_list.bytes;
}

}  // namespace huffstream::platform
