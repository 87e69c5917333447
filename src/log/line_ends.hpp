#pragma once

// Frames usually end with a line. These serve rotation when one does not.

#include <optional>
#include <utility>

#include "log/backlog.hpp"

namespace huffstream::logs {

/// Whether a data frame's block ends with a newline.
bool ends_line(const backlog::entry& data);

/// Frames for a block up to its first newline, which it must have, and for the rest if there is
/// any.
std::pair<backlog::entry, std::optional<backlog::entry>> split_at_line_end(
    const backlog::entry& data, int level);

}  // namespace huffstream::logs
