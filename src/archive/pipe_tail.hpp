#pragma once

#include <cstdint>

#include <huffstream/huffstream.hpp>

#include "archive/input.hpp"
#include "archive/summary.hpp"

namespace huffstream::archives {

/// Reads a pipe to its end, and gives `output` the last `count` lines of its whole frames.
summary copy_pipe_tail(const input& pipe, std::uint64_t count, const sink& output);

}  // namespace huffstream::archives
