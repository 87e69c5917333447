#include <huffstream/platform/names.hpp>

#include <fnmatch.h>
#include <unistd.h>

#include <charconv>
#include <climits>
#include <cstdio>
#include <cstdlib>

#include "platform/calls.hpp"
#include "platform/system.hpp"

#if HUFFSTREAM_LINUX
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#endif

namespace huffstream::platform {
namespace {

/// `path` without links, dots or a last slash. Empty if it leads nowhere.
std::string real_path(const std::string& path) {
    std::array<char, PATH_MAX> result;
    return ::realpath(path.c_str(), result.data()) != nullptr ? result.data() : "";
}

bool lists_our_descriptors(const std::string& folder) {
    const std::string real = real_path(folder + '.');
    const std::array<std::string, 3> lists = {"/dev/fd/", "/proc/self/fd/",
                                              "/proc/thread-self/fd/"};
    // The name alone counts too, since /proc need not be mounted.
    return std::any_of(lists.begin(), lists.end(), [&](const std::string& list) {
        return folder == list || (!real.empty() && real == real_path(list));
    });
}

std::optional<int> descriptor_number(const std::string& path) {
    // As in bash, these need not exist: a bare container or chroot may lack them.
    constexpr std::array<std::string_view, 3> standard = {"/dev/stdin", "/dev/stdout",
                                                          "/dev/stderr"};
    if (const auto* found = std::find(standard.begin(), standard.end(), path);
        found != standard.end()) {
        return static_cast<int>(found - standard.begin());
    }
    const std::string leaf = leaf_of(path);
    int number = -1;
    const auto [end, problem] = std::from_chars(leaf.data(), leaf.data() + leaf.size(), number);
    if (problem != std::errc() || end != leaf.data() + leaf.size() ||
        !lists_our_descriptors(folder_of(path))) {
        return std::nullopt;
    }
    // All that we open ourselves is closed on exec, so what lacks that flag was handed to us.
    if (const int flags = ::fcntl(number, F_GETFD); flags < 0 || (flags & FD_CLOEXEC) != 0) {
        throw system_error("open", ENOENT);
    }
    return number;
}

/// 0, or the errno. ENOSYS if the system has no rename that spares the old file.
int try_exclusive_rename([[maybe_unused]] const char* from, [[maybe_unused]] const char* to) {
#if HUFFSTREAM_LINUX
    // musl has no wrapper for this call, nor a name for the flag.
    constexpr unsigned no_replace = 1;
    return ::syscall(SYS_renameat2, AT_FDCWD, from, AT_FDCWD, to, no_replace) == 0 ? 0 : errno;
#else
    return ENOSYS;
#endif
}

}  // namespace

bool matches_glob(const std::string& glob, const std::string& path) noexcept {
    return ::fnmatch(glob.c_str(), path.c_str(), 0) == 0;
}

std::optional<file_status> status_at(const std::string& path) noexcept {
    file_status status{};
    return ::stat(path.c_str(), &status) == 0 ? std::optional(status) : std::nullopt;
}

std::optional<file_status> link_status_at(const std::string& path) noexcept {
    file_status status{};
    return ::lstat(path.c_str(), &status) == 0 ? std::optional(status) : std::nullopt;
}

std::optional<int> descriptor_named(const std::string& path) {
    constexpr int most_links = 40;  // Linux itself follows no more
    std::string name = path;
    for (int links = 0; links < most_links; ++links) {
        if (const auto number = descriptor_number(name)) {
            return number;
        }
        std::array<char, PATH_MAX> text;
        const ssize_t size = ::readlink(name.c_str(), text.data(), text.size());
        if (size <= 0) {
            break;
        }
        name = text[0] == '/' ? "" : folder_of(name);
        name.append(text.data(), static_cast<std::size_t>(size));
    }
    return std::nullopt;
}

void rename_replacing(const std::string& from, const std::string& to) {
    if (std::rename(from.c_str(), to.c_str()) != 0) {
        throw system_error("rename", errno);
    }
}

bool rename_if_free(const std::string& from, const std::string& to, may_link linking) {
    // Sandboxes refuse an unknown call with EPERM, and so does FAT a hard link.
    const auto needs_other_way = [](int cause) { return is_unsupported(cause) || cause == EPERM; };
    int cause = try_exclusive_rename(from.c_str(), to.c_str());
    if (needs_other_way(cause)) {
        if (linking == may_link::yes && ::link(from.c_str(), to.c_str()) == 0) {
            ::unlink(from.c_str());
            return true;
        }
        // File systems without hard links refuse them in many ways. A real fault recurs below.
        cause = link_status_at(to) ? EEXIST : errno;
        if (cause == ENOENT) {
            cause = std::rename(from.c_str(), to.c_str()) == 0 ? 0 : errno;
        }
    }
    if (cause != 0 && cause != EEXIST) {
        throw system_error("rename", cause);
    }
    return cause == 0;
}

void remove_name(const std::string& path) {
    if (::unlink(path.c_str()) != 0) {
        throw system_error("remove", errno);
    }
}

void sync_folder_of(const std::string& path) {
    constexpr std::string_view action = "sync its folder";
    const descriptor folder = try_open(folder_of(path) + '.', O_RDONLY | O_DIRECTORY);
    if (!folder && errno == EACCES) {
        ::sync();  // a drop folder can be written to but not opened
        return;
    }
    if (!folder) {
        throw system_error(action, errno);
    }
    try {
        sync_file(folder.get());
    } catch (const system_error& problem) {
        if (!is_unsupported(problem.cause())) {
            throw system_error(action, problem.cause());
        }
    }
}

bool has_listed_lock([[maybe_unused]] const file_status& status) {
#if HUFFSTREAM_LINUX
    std::array<char, 64> file{};
    std::snprintf(file.data(), file.size(), " %02x:%02x:%llu ", major(status.st_dev),
                  minor(status.st_dev), static_cast<unsigned long long>(status.st_ino));
    return read_small_file("/proc/locks").find(file.data()) != std::string::npos;
#else
    return false;
#endif
}

}  // namespace huffstream::platform
