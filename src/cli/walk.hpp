#pragma once

#include <string>
#include <vector>

#include "cli/options/options.hpp"

namespace huffstream::cli {

/// What `-r` visits in a folder, as sorted paths: its folders, and the regular files whose names
/// suit the task. Links are not followed, so a walk can neither loop nor leave the tree. The list
/// is whole before any is worked on, so that new outputs are never taken for inputs.
std::vector<std::string> entries_to_visit(const std::string& folder, const options& settings);

}  // namespace huffstream::cli
