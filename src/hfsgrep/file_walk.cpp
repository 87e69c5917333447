#include "file_walk.hpp"

#include <algorithm>
#include <functional>

#include <huffstream/platform/folders.hpp>
#include <huffstream/platform/names.hpp>
#include <huffstream/platform/temporary_file.hpp>

namespace huffstream::hfsgrep {
namespace {

/// A file in a folder goes by its own name, and one that is named by any end of its path.
bool is_covered(const std::string& glob, const std::string& path, bool was_found) {
    for (std::size_t start = was_found ? path.rfind('/') + 1 : 0; start < path.size(); ++start) {
        if ((start == 0 || (path[start - 1] == '/' && path[start] != '/')) &&
            platform::matches_glob(glob, path.substr(start))) {
            return true;
        }
    }
    return false;
}

/// The last rule that covers it decides. Without one, it is the opposite of the first rule.
bool is_wanted(const std::vector<name_rule>& rules, const std::string& path, bool was_found) {
    const auto last = std::find_if(rules.rbegin(), rules.rend(), [&](const name_rule& rule) {
        return is_covered(rule.glob, path, was_found);
    });
    return last != rules.rend() ? last->includes : rules.empty() || !rules.front().includes;
}

}  // namespace

file_walk::file_walk(const options& settings) : settings_(settings) {
    // The working folder's path is empty, so that names in it have no "./".
    levels_.push_back({settings.files.empty()
                           ? std::vector<std::string>(1)
                           : std::vector(settings.files.rbegin(), settings.files.rend()),
                       std::nullopt});
}

std::optional<target> file_walk::next() {
    while (!levels_.empty()) {
        level& current = levels_.back();
        if (current.paths.empty()) {
            levels_.pop_back();
            continue;
        }
        const std::string path = std::move(current.paths.back());
        current.paths.pop_back();
        if (auto found = visit(path, current.folder.has_value())) {
            return found;
        }
    }
    return std::nullopt;
}

std::optional<target> file_walk::visit(const std::string& path, bool was_found) {
    if (path == "-" && !was_found) {
        return target{.path = settings_.input_label, .is_standard_input = true};
    }
    const bool is_working_folder = path.empty() && settings_.files.empty();
    const auto status = was_found && !settings_.follows_links
                            ? platform::link_status_at(path)
                            : platform::status_at(is_working_folder ? "." : path);
    if (status && platform::is_folder(*status)) {
        if (!is_working_folder && !is_wanted(settings_.folder_rules, path, was_found)) {
            return std::nullopt;
        }
        return settings_.is_recursive ? enter(path, *status) : target{path};
    }
    // If it has no status, opening it will tell why.
    const bool is_regular = status && platform::is_regular(*status);
    if ((status && was_found && !is_regular) ||
        ((status || was_found) && !is_wanted(settings_.file_rules, path, was_found))) {
        return std::nullopt;
    }
    return target{.path = path, .was_found = was_found, .is_regular = is_regular};
}

std::optional<target> file_walk::enter(const std::string& path,
                                       const platform::file_status& status) {
    level inside{{}, platform::identity_of(status)};
    if (std::ranges::find(levels_, inside.folder, &level::folder) != levels_.end()) {
        return std::nullopt;  // a link to a folder that is being searched
    }
    const std::string folder = path.empty() ? "." : path;
    const std::string prefix =
        path.empty() ? "" : path.substr(0, path.find_last_not_of('/') + 1) + '/';
    try {
        for (const std::string& leaf : platform::names_in(folder)) {
            // A compaction's unfinished copy would show every line twice.
            if (!platform::is_temporary_name(leaf)) {
                inside.paths.push_back(prefix + leaf);
            }
        }
    } catch (const platform::system_error& problem) {
        return target{.path = folder, .problem = problem.what()};
    }
    std::ranges::sort(inside.paths, std::greater());
    levels_.push_back(std::move(inside));
    return std::nullopt;
}

}  // namespace huffstream::hfsgrep
