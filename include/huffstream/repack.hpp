#pragma once

// Recoding an archive in place.

#include <huffstream/export.hpp>

#include <cstdint>
#include <functional>
#include <string>

#include <huffstream/huffstream.hpp>

namespace huffstream {

/// Recodes a finished archive as one stream of full blocks. The new file is compared with the old
/// one, synced, and only then takes its name, owner, permissions and times. A symbolic link is
/// followed and stays.
///
/// After an exception the archive is as it was. A fault in it is thrown as by a `decoder`. It is
/// `errc::io` if the file has a writer or other hard links, or if its owner or permissions cannot
/// be kept. `on_progress`, which may be empty, is told how far the old file has been read, and may
/// throw to stop.
HUFFSTREAM_API void repack(const std::string& path, const params& settings = {.level = 6},
                           const std::function<void(std::uint64_t position)>& on_progress = {});

}  // namespace huffstream
