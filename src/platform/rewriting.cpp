#include <huffstream/platform/rewriting.hpp>

#include <sys/statvfs.h>
#include <unistd.h>

#include <climits>
#include <cstdio>
#include <cstring>
#include <vector>

#include <huffstream/platform/names.hpp>

#include "platform/access_list.hpp"
#include "platform/calls.hpp"
#include "platform/system.hpp"

#if HUFFSTREAM_LINUX
#include <sys/syscall.h>
#include <sys/xattr.h>
#endif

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

void copy_extended_attributes([[maybe_unused]] int from, [[maybe_unused]] int to) {
#if HUFFSTREAM_LINUX
    constexpr std::size_t linux_limit = 65536;  // on the list of names, and on each value
    std::vector<char> names(linux_limit + 1);
    std::vector<char> value(linux_limit);
    const ssize_t listed = ::flistxattr(from, names.data(), linux_limit);
    for (const char* name = names.data(); name - names.data() < listed;
         name += std::strlen(name) + 1) {
        const std::string_view text = name;
        // The others hold access lists, or signatures of the old bytes.
        if (text.starts_with("user.") || text.starts_with("trusted.") ||
            text == "security.selinux") {
            if (const ssize_t size = ::fgetxattr(from, name, value.data(), value.size());
                size >= 0) {
                ::fsetxattr(to, name, value.data(), static_cast<std::size_t>(size), 0);
            }
        }
    }
#endif
}

std::size_t copy_some(int from, std::uint64_t position, int to, std::size_t size) {
#if HUFFSTREAM_LINUX
    auto offset = static_cast<off_t>(position);
    // File systems refuse this in many ways. A real fault recurs below.
    if (const ssize_t count = ::copy_file_range(from, &offset, to, nullptr, size, 0); count > 0) {
        return static_cast<std::size_t>(count);
    }
#endif
    std::vector<std::byte> bytes(std::min(size, std::size_t{1} << 20));
    bytes.resize(read_some_at(from, position, bytes));
    write_all(to, bytes);
    return bytes.size();
}

void set_appending(int file) {
    const int flags = ::fcntl(file, F_GETFL);
    if (flags < 0 || ::fcntl(file, F_SETFL, flags | O_APPEND) != 0) {
        throw system_error("open", errno);
    }
}

exchange_result exchange_names([[maybe_unused]] const std::string& one,
                               [[maybe_unused]] const std::string& other) {
#if HUFFSTREAM_LINUX
    constexpr unsigned exchange = 2;  // musl has no name for the flag
    const bool is_done =
        ::syscall(SYS_renameat2, AT_FDCWD, one.c_str(), AT_FDCWD, other.c_str(), exchange) == 0;
    const int cause = is_done ? 0 : errno;
#elif defined(RENAME_SWAP)
    const int cause = ::renamex_np(one.c_str(), other.c_str(), RENAME_SWAP) == 0 ? 0 : errno;
#else
    const int cause = ENOSYS;
#endif
    if (cause == 0 || cause == ENOENT) {
        return cause == 0 ? exchange_result::done : exchange_result::name_is_gone;
    }
    // Sandboxes refuse an unknown call with EPERM.
    if (!is_unsupported(cause) && cause != EPERM) {
        throw system_error("rename", cause);
    }
    return exchange_result::unsupported;
}

bool may_change_folder_of(const std::string& path) {
    return ::faccessat(AT_FDCWD, (folder_of(path) + '.').c_str(), W_OK | X_OK, AT_EACCESS) == 0 ||
           (errno != EACCES && errno != EROFS);
}

std::optional<std::uint64_t> free_space(int file) noexcept {
    struct statvfs system {};
    if (::fstatvfs(file, &system) != 0 || system.f_blocks == 0) {
        return std::nullopt;
    }
    return static_cast<std::uint64_t>(system.f_bavail) * system.f_frsize;
}

std::chrono::system_clock::time_point modification_time(const file_status& status) noexcept {
    using clock = std::chrono::system_clock;
    const timespec time = times_of(status).modified;
    // A file system can hold dates that the clock's nanoseconds cannot.
    constexpr std::int64_t farthest = std::int64_t{1} << 33;
    return clock::time_point(std::chrono::duration_cast<clock::duration>(
        std::chrono::seconds(std::clamp<std::int64_t>(time.tv_sec, -farthest, farthest)) +
        std::chrono::nanoseconds(time.tv_nsec)));
}

}  // namespace huffstream::platform
