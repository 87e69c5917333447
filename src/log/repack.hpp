#pragma once

#include <string>

#include "log/recode.hpp"

namespace huffstream::logs {

/// Replaces the finished archive `old`, which was as `expected` when it was opened as `target`, by
/// one that is recoded from `start` on. Returns false if another program got in the way.
[[nodiscard]] bool rewrite_finished(const shared_descriptor& old,
                                    const platform::file_status& expected,
                                    const std::string& target, const std::string& hidden,
                                    const stream::frame_cursor& start, const recoding& how);

}  // namespace huffstream::logs
