#pragma once

// Telling other compressors' files from plain data. `is_archive` tells our own.

#include <cstddef>
#include <span>
#include <string_view>

#include <huffstream/export.hpp>

namespace huffstream {

/// The usual name, such as "gzip" or "zstd", of the compressed format that begins with `start`.
/// Empty for text, for our own archives and for anything unknown. A file's first `signature_size`
/// bytes are enough. The name lives as long as the program. Later releases may know more formats.
HUFFSTREAM_API std::string_view format_name(std::span<const std::byte> start) noexcept;

}  // namespace huffstream
