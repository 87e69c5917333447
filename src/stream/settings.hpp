#pragma once

#include <huffstream/huffstream.hpp>

namespace huffstream::stream {

/// The threads to decode with when `wanted` are asked for.
unsigned usable_threads(unsigned wanted) noexcept;

/// Checks the caller's parameters and replaces each 0 by what it stands for.
params resolve(const params& asked);

}  // namespace huffstream::stream
