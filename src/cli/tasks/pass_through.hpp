#pragma once

// hfscat prints a file that is no archive as it is, so that one command reads a whole log folder.
// Compressed bytes that pass as plain would make a search find nothing, so they never do in
// silence.

#include <cstddef>
#include <span>

#include <huffstream/extract.hpp>

#include "tasks/tasks.hpp"

namespace huffstream::cli {

/// Whether the job's source is to be printed as it is, should it be no archive. One that has an
/// archive's name never is: it has lost its beginning, or all of its bytes.
bool may_pass_through(const job& work);

/// Prints the selection of `from`, whose first bytes are `start`.
void pass_through(const job& work, const byte_source& from, std::span<const std::byte> start,
                  const read_options& how);

}  // namespace huffstream::cli
