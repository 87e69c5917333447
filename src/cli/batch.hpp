#pragma once

#include "options/options.hpp"

namespace huffstream::cli {

/// Does the task for each file, and reports each one's failure without stopping for it. Returns
/// whether all went well. Throws `fatal_failure` and `reader_gone`.
bool run_batch(const options& settings);

}  // namespace huffstream::cli
