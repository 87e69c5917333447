#include "log/successors.hpp"

#include <algorithm>

#include <huffstream/platform/folders.hpp>
#include <huffstream/platform/names.hpp>
#include <huffstream/platform/rewriting.hpp>

#include "log/archive_name.hpp"
#include "log/rotation.hpp"

namespace huffstream::logs {
namespace {

/// As app.hfs.1 and app.hfs-20261221, which logrotate makes of app.hfs.
bool is_numbered(const std::string& name, const std::string& leaf) {
    return name.size() > leaf.size() + 1 && name.starts_with(leaf) &&
           (name[leaf.size()] == '.' || name[leaf.size()] == '-') &&
           name.find_first_not_of("0123456789-_", leaf.size() + 1) == std::string::npos;
}

}  // namespace

std::vector<std::string> successors::later_dated_names() const {
    try {
        std::vector<std::string> names = rotated_names(platform::link_target(path_));
        std::erase_if(names, [&](const std::string& name) { return name <= last_dated_; });
        return names;
    } catch (const platform::system_error&) {
        return {};  // we may be allowed to open the file, but not to list its folder
    }
}

platform::descriptor successors::first() {
    // The folder is listed after the opening, so that no rotation can come between unseen.
    while (true) {
        platform::descriptor file = open_if_there(path_);
        const std::vector<std::string> names = later_dated_names();
        if (names.empty()) {
            return file;
        }
        last_dated_ = names.back();
    }
}

platform::descriptor successors::after(const platform::file_status& current,
                                       const file_test& continues) {
    const auto is_other = [&](const platform::descriptor& file) {
        return file && !platform::is_same_file(platform::status_of(file.get()), current);
    };
    const std::vector<std::string> dated_before =
        continues ? later_dated_names() : std::vector<std::string>();
    platform::descriptor named = open_if_there(path_);
    if (continues && continues(named)) {
        // So there was no rotation, and whatever looks like one is someone's copy.
        last_dated_ = dated_before.empty() ? last_dated_ : dated_before.back();
        return named;
    }
    for (const std::string& name : later_dated_names()) {
        platform::descriptor file = open_if_there(name);
        last_dated_ = name;
        if (is_other(file)) {
            return file;
        }
    }
    if (platform::descriptor file = copy_since(current); is_other(file)) {
        return file;
    }
    return named;
}

/// Numbers shift with each rotation, so only the files' times tell their order.
platform::descriptor successors::copy_since(const platform::file_status& current) const {
    const std::string folder = platform::folder_of(path_);
    platform::descriptor next;
    auto next_time = std::chrono::system_clock::time_point::max();
    try {
        for (const std::string& name : platform::names_in(folder + '.')) {
            if (!is_numbered(name, platform::leaf_of(path_))) {
                continue;
            }
            platform::descriptor file = open_if_there(folder + name);
            const auto status = file ? platform::status_of(file.get()) : current;
            const auto time = platform::modification_time(status);
            if (platform::is_regular(status) && !platform::is_same_file(status, current) &&
                time > platform::modification_time(current) && time < next_time) {
                next = std::move(file);
                next_time = time;
            }
        }
    } catch (const platform::system_error&) {  // what we may not read, we cannot follow
    }
    return next;
}

}  // namespace huffstream::logs
