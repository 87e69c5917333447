#include "output_folder.hpp"

#include <huffstream/platform/attributes.hpp>
#include <huffstream/platform/folders.hpp>
#include <huffstream/platform/names.hpp>

#include "common/failure.hpp"
#include "common/text.hpp"

namespace huffstream::cli {
namespace {

std::string without_last_slashes(const std::string& path) {
    const std::size_t last = path.find_last_not_of('/');
    return path.substr(0, last == std::string::npos ? 1 : last + 1);
}

}  // namespace

output_folder::output_folder(const std::string& path, bool durable)
    : path_(path.ends_with('/') ? path : path + '/'), durable_(durable) {
    if (const auto status = platform::status_at(path_)) {
        own_.insert(platform::identity_of(*status));
    }
}

bool output_folder::make_one(const std::string& path, bool is_private) {
    const std::string bare = without_last_slashes(path);
    const std::string name = printable(bare);
    const bool is_new = naming(name, [&] { return platform::make_folder(bare, is_private); });
    // The user may name a link, but one inside could lead outputs anywhere.
    const auto status =
        path.size() <= path_.size() ? platform::status_at(bare) : platform::link_status_at(bare);
    if (!status) {
        throw system_failure(name, "open");
    }
    if (!platform::is_folder(*status)) {
        throw failure(name, "is not a folder, so it cannot take outputs");
    }
    if (is_new) {
        own_.insert(platform::identity_of(*status));
        if (durable_) {
            naming(name, [&] { platform::sync_folder_of(bare); });
        }
    }
    return is_new;
}

void output_folder::make_parents() {
    const std::string bare = without_last_slashes(path_);
    for (std::size_t slash = bare.find('/', 1); slash != std::string::npos;
         slash = bare.find('/', slash + 1)) {
        make_one(bare.substr(0, slash + 1), false);
    }
}

void output_folder::make() {
    if (!is_made_) {
        make_parents();
        make_one(path_, false);
        is_made_ = true;
    }
}

bool output_folder::is_own(const platform::file_status& folder) const {
    return own_.contains(platform::identity_of(folder));
}

void output_folder::mirror(const std::string& source, const std::string& parent,
                           const std::function<void(const std::string& path)>& fill) {
    const std::string leaf = platform::leaf_of(without_last_slashes(source));
    const bool has_name = !leaf.empty() && leaf != "." && leaf != "..";
    const std::string path = has_name ? parent + leaf + '/' : parent;
    const platform::descriptor original =
        naming(printable(source), [&] { return platform::open_for_reading(source); });
    // Taken now, since removing sources changes its times.
    platform::file_status status = platform::status_of(original.get());
    status.st_mode |= S_IRWXU;  // or the next run could not add to it

    if (has_name) {
        make();
    } else {
        make_parents();
    }
    platform::descriptor made;
    if (make_one(path, true)) {
        made = naming(printable(path), [&] { return platform::open_for_reading(path); });
    }
    fill(path);
    if (made) {
        platform::copy_attributes(original.get(), status, made.get());
    }
}

}  // namespace huffstream::cli
