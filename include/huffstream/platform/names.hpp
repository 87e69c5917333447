#pragma once

// Paths: what they lead to, and renaming and removing them.

#include <optional>
#include <string>

#include <huffstream/platform/file.hpp>

namespace huffstream::platform {

/// The start of `path` up to and including its last slash; empty if there is none.
inline std::string folder_of(const std::string& path) {
    return path.substr(0, path.rfind('/') + 1);
}

/// The rest of `path`.
inline std::string leaf_of(const std::string& path) {
    return path.substr(path.rfind('/') + 1);
}

/// Whether a shell's pattern matches all of `path`. Its wildcards match slashes too.
bool matches_glob(const std::string& glob, const std::string& path) noexcept;

/// The status of what `path` leads to. Nothing, with `errno`, if it cannot be had.
std::optional<file_status> status_at(const std::string& path) noexcept;

/// The same, but of a symbolic link itself.
std::optional<file_status> link_status_at(const std::string& path) noexcept;

/// The descriptor that `path` stands for, if it is /dev/stdout, /dev/fd/N, /proc/self/fd/N or a
/// link to one. Throws for one that the process was not started with.
std::optional<int> descriptor_named(const std::string& path);

/// Gives a file another name, in place of any file that has it.
void rename_replacing(const std::string& from, const std::string& to);

/// Linking and unlinking can stand in for a rename that spares the old file. But a crash between
/// the two leaves both names, and a log would then show each line twice.
enum class may_link : bool { no, yes };

/// The same, but returns false if the name is taken. That is atomic if the file system has such a
/// rename, or if it has hard links and they may be used.
[[nodiscard]] bool rename_if_free(const std::string& from, const std::string& to, may_link linking);

void remove_name(const std::string& path);

/// Syncs the folder that holds `path`, without which a new name may not outlast a power cut.
void sync_folder_of(const std::string& path);

/// Whether the system lists a lock on this file. It serves for one that we may not open, and so
/// cannot ask. Only Linux has such a list.
bool has_listed_lock(const file_status& status);

}  // namespace huffstream::platform
