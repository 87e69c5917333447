#pragma once

#include <functional>
#include <string>
#include <vector>

namespace huffstream::cli {

/// What `-r` visits in a folder, as sorted paths: its folders, and the regular files that are
/// `wanted` and are nobody's unfinished output. Links are not followed, so a walk can neither loop
/// nor leave the tree. The list is whole before any is worked on, so that new outputs are never
/// taken for inputs. Throws `failure`.
std::vector<std::string> entries_to_visit(
    const std::string& folder, const std::function<bool(const std::string& path)>& wanted);

}  // namespace huffstream::cli
