#include "common/walk.hpp"

#include <algorithm>
#include <cerrno>

#include <huffstream/platform/folders.hpp>
#include <huffstream/platform/names.hpp>
#include <huffstream/platform/temporary_file.hpp>

#include "common/failure.hpp"
#include "common/text.hpp"

namespace huffstream::cli {

std::vector<std::string> entries_to_visit(
    const std::string& folder, const std::function<bool(const std::string& path)>& wanted) {
    const auto is_visited = [&](const std::string& path) {
        const auto status = platform::link_status_at(path);
        if (!status) {
            return errno != ENOENT;  // visiting it reports the cause
        }
        return platform::is_regular(*status) ? wanted(path) : platform::is_folder(*status);
    };
    const std::string prefix = folder.ends_with('/') ? folder : folder + '/';
    std::vector<std::string> paths;
    for (const std::string& leaf :
         naming(printable(folder), [&] { return platform::names_in(folder); })) {
        if (!platform::is_temporary_name(leaf) && is_visited(prefix + leaf)) {
            paths.push_back(prefix + leaf);
        }
    }
    std::sort(paths.begin(), paths.end());
    return paths;
}

}  // namespace huffstream::cli
