#pragma once

#include <string>

#include "log/backlog.hpp"

namespace huffstream::logs {

/// Saves what is left in the backlog as an archive of its own, beside `path` or else in TMPDIR.
/// Returns a sentence that says where it is, or that it is lost; none if nothing was left.
std::string rescue(backlog& queue, const std::string& path);

}  // namespace huffstream::logs
