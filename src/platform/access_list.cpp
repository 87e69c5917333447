#include "platform/access_list.hpp"

#include <cerrno>

#include "platform/system.hpp"

#if HUFFSTREAM_LINUX
#include <sys/xattr.h>
#elif defined(__APPLE__) || defined(__FreeBSD__)
#include <sys/acl.h>
#include <sys/types.h>

#include "platform/calls.hpp"
#endif

namespace huffstream::platform {

#if HUFFSTREAM_LINUX

namespace {

constexpr const char* list_attribute = "system.posix_acl_access";

bool means_no_list(int cause) noexcept {
    return cause == ENODATA || cause == ENOTSUP;
}

}  // namespace

access_list access_list_of(int file) {
    const ssize_t size = ::fgetxattr(file, list_attribute, nullptr, 0);
    if (size <= 0) {
        return {size < 0 && !means_no_list(errno), ""};
    }
    std::string bytes(static_cast<std::size_t>(size), '\0');
    const bool is_whole = ::fgetxattr(file, list_attribute, bytes.data(), bytes.size()) == size;
    return {true, is_whole ? bytes : ""};
}

bool set_access_list(int file, const access_list& list) noexcept {
    if (!list.exists) {
        return ::fremovexattr(file, list_attribute) == 0 || means_no_list(errno);
    }
    return !list.bytes.empty() &&
           ::fsetxattr(file, list_attribute, list.bytes.data(), list.bytes.size(), 0) == 0;
}

#elif defined(__APPLE__)

access_list access_list_of(int file) {
    acl_t list = ::acl_get_fd_np(file, ACL_TYPE_EXTENDED);
    if (list == nullptr) {
        return {errno != ENOENT && !is_unsupported(errno), ""};
    }
    acl_entry_t first = nullptr;
    const bool has_entry = ::acl_get_entry(list, ACL_FIRST_ENTRY, &first) == 0;
    ::acl_free(list);
    return {has_entry, ""};
}

bool set_access_list(int file, const access_list& list) noexcept {
    // Here a mode does not mask a list, so an inherited one must go in either case.
    acl_t empty = ::acl_init(0);
    if (empty == nullptr) {
        return false;
    }
    const bool is_removed =
        ::acl_set_fd_np(file, empty, ACL_TYPE_EXTENDED) == 0 || is_unsupported(errno);
    ::acl_free(empty);
    return is_removed && !list.exists;
}

#elif defined(__FreeBSD__)

namespace {

/// A file system has NFSv4 lists, POSIX.1e lists or none. Null, with `errno`, if there is no list.
acl_t get_list(int file, acl_type_t& type) noexcept {
    type = ACL_TYPE_NFS4;
    acl_t list = ::acl_get_fd_np(file, type);
    if (list == nullptr && is_unsupported(errno)) {
        type = ACL_TYPE_ACCESS;
        list = ::acl_get_fd_np(file, type);
    }
    return list;
}

}  // namespace

access_list access_list_of(int file) {
    acl_type_t type{};
    acl_t list = get_list(file, type);
    if (list == nullptr) {
        return {!is_unsupported(errno), ""};
    }
    int only_repeats_mode = 0;
    ::acl_is_trivial_np(list, &only_repeats_mode);
    ::acl_free(list);
    return {only_repeats_mode == 0, ""};
}

bool set_access_list(int file, const access_list& list) noexcept {
    acl_type_t type{};
    acl_t present = get_list(file, type);
    if (present == nullptr) {
        return is_unsupported(errno) && !list.exists;
    }
    acl_t stripped = ::acl_strip_np(present, 0);
    const bool is_removed = stripped != nullptr && ::acl_set_fd_np(file, stripped, type) == 0;
    if (stripped != nullptr) {
        ::acl_free(stripped);
    }
    ::acl_free(present);
    return is_removed && !list.exists;
}

#else

access_list access_list_of(int /*file*/) {
    return {};
}

bool set_access_list(int /*file*/, const access_list& list) noexcept {
    return !list.exists;
}

#endif

}  // namespace huffstream::platform
