#pragma once

#include <string>
#include <string_view>

namespace huffstream::cli {

/// Writes to standard output. Throws `reader_gone` or `fatal_failure`.
void print(std::string_view text);

/// What `--version` prints. Throws if HUFFSTREAM_KERNEL is wrong.
std::string version_line(std::string_view command);

}  // namespace huffstream::cli
