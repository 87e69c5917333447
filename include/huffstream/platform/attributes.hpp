#pragma once

// Owners, modes, access lists and times. A file is never more readable than the source of its
// data, not even briefly: it starts private, and stays so if anything is in doubt.

#include <string>

#include <huffstream/platform/file.hpp>

namespace huffstream::platform {

/// In place of a source's descriptor, for data that comes from no file.
inline constexpr int no_source = -1;

/// Creates a file for the data of the open file `source`, and opens it for reading and writing.
/// The umask or the folder's default access list applies, but gives nobody what the source denies.
/// A nameless pipe, a socket and a terminal deny nothing. The result is empty if the name is taken.
descriptor create_file(const std::string& path, int source);

/// The same for a file that only its owner may open, until `copy_attributes` says otherwise.
descriptor create_private_file(const std::string& path);

/// Opens a file for reading and appending. If there is none, it is made as by `create_file`, also
/// at the end of a symbolic link.
descriptor open_for_appending(const std::string& path, int source);

/// Gives the private `file` the group, access list, mode, times and owner of `source`, whose status
/// is `status`, as far as that is allowed. What a file system refuses, as FAT does, is left out.
/// Call it after the last write. It serves for folders too.
void copy_attributes(int source, const file_status& status, int file);

/// Its two steps. The owner comes last, since only the owner may set the rest.
void copy_attributes_but_owner(int source, const file_status& status, int file);
void copy_owner(const file_status& status, int file) noexcept;

/// Whether only a file's owner may rename or remove it in the folder that holds `path`, as in /tmp.
bool is_in_sticky_folder(const std::string& path);

/// Whether someone who cannot read `source` may be able to read `file`.
bool is_more_readable(int file, int source);

}  // namespace huffstream::platform
