#pragma once

// An archive that has lost its start would pass for plain data, in which a search finds nothing.
// These signs give it away.

#include <cstddef>
#include <span>
#include <string_view>

namespace huffstream::cli {

inline constexpr std::string_view default_suffix = ".hfs";

/// As a.hfs, A.HFS, a.hfs.1 and a.hfs-20261221.
bool has_archive_name(std::string_view path, std::string_view suffix);

/// Whether it may be ASCII text, as compressed data all but never is.
bool is_ascii_text(std::span<const std::byte> bytes);

bool holds_frame(std::span<const std::byte> bytes);

}  // namespace huffstream::cli
