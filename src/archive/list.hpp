#pragma once

#include <functional>

#include <huffstream/archive.hpp>

#include "archive/input.hpp"
#include "archive/summary.hpp"

namespace huffstream::archives {

/// Sums up an archive without decoding it, from its index if it is a finished file. An unfinished
/// archive is no error. Damage to what it reads is one.
summary list(const input& from);

/// The same from the headers, showing `visit` each frame but index and end frames.
summary list_frames(const input& from, const std::function<void(const frame_info&)>& visit);

}  // namespace huffstream::archives
