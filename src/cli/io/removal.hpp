#pragma once

// Removing, replacing or writing over a file must never take it from under its writer, who would go
// on into a file with no name. Failures throw `failure`.

#include <functional>
#include <string>

#include "io/input.hpp"

namespace huffstream::cli {

/// Removes a source that has been read to its end. It stays if it has changed, if its name now
/// belongs to another, if `--append` holds it, or, without `force`, if it is open for writing.
void remove_source(const input& source, bool force);

/// Refuses a source that `remove_source` would now keep for its writer's sake. An append cannot be
/// taken back, so the user's next try would add the same lines twice.
void check_removable_before_appending(const input& source, bool force);

/// Refuses a `path` that leads to a file which `--append` holds. `name` is for messages.
void check_replaceable(const std::string& path, const std::string& name);

/// The same, and then calls `replace` while no writer can start.
void replace_unless_held(const std::string& path, const std::string& name,
                         const std::function<void()>& replace);

/// Refuses an open output that `--append` holds, since our bytes would land inside its stream.
void check_not_live(int file, const std::string& name);

}  // namespace huffstream::cli
