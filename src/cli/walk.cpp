#include "cli/walk.hpp"

#include <dirent.h>

#include <algorithm>
#include <memory>

#include "cli/destination.hpp"
#include "cli/failure.hpp"
#include "cli/io/file_output.hpp"
#include "cli/report/text.hpp"

namespace huffstream::cli {
namespace {

struct close_folder {
    void operator()(DIR* folder) const noexcept { ::closedir(folder); }
};

bool is_wanted(const std::string& path, const options& settings) {
    file_status status{};
    if (::lstat(path.c_str(), &status) != 0) {
        return errno != ENOENT;  // visiting it reports the cause
    }
    if (!S_ISREG(status.st_mode)) {
        return S_ISDIR(status.st_mode);
    }
    const bool takes_anything = settings.task == operation::decompress && settings.force &&
                                settings.output == standard_stream;
    return takes_anything || without_suffix(path, settings).has_value() == settings.reads_archives;
}

}  // namespace

std::vector<std::string> entries_to_visit(const std::string& folder, const options& settings) {
    const std::string name = printable(folder);
    const std::unique_ptr<DIR, close_folder> listing(::opendir(folder.c_str()));
    if (!listing) {
        throw system_failure(name, "open");
    }
    const std::string prefix = folder.ends_with('/') ? folder : folder + '/';
    std::vector<std::string> paths;
    while (true) {
        errno = 0;
        const dirent* const entry = ::readdir(listing.get());
        if (entry == nullptr) {
            break;
        }
        const std::string leaf = entry->d_name;
        if (leaf != "." && leaf != ".." && !is_temporary_name(leaf) &&
            is_wanted(prefix + leaf, settings)) {
            paths.push_back(prefix + leaf);
        }
    }
    if (errno != 0) {
        throw system_failure(name, "read");
    }
    std::sort(paths.begin(), paths.end());
    return paths;
}

}  // namespace huffstream::cli
