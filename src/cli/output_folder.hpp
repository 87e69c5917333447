#pragma once

// `--output-dir`: which folder each output goes to, and the making of those folders.

#include <functional>
#include <set>
#include <string>

#include <huffstream/platform/file.hpp>

namespace huffstream::cli {

/// The folder that `--output-dir` names, and the mirrors of walked folders inside it. Every path
/// here ends in a slash. Failures throw `failure`.
class output_folder {
public:
    /// With `durable`, each new folder's name is synced, so that sources may be removed.
    output_folder(const std::string& path, bool durable);

    [[nodiscard]] const std::string& path() const noexcept { return path_; }

    /// Makes the folder, and those above it, if they are missing.
    void make();

    /// Whether a walk must pass over a folder: this one, or one that this run has made.
    [[nodiscard]] bool is_own(const platform::file_status& folder) const;

    /// Makes the mirror of the folder `source` in `parent`, and calls `fill` with its path. As with
    /// `cp -r`, it takes the last part of the source's path, and "." goes to `parent` itself. A new
    /// mirror is private until it is filled, and then gets the source's attributes.
    void mirror(const std::string& source, const std::string& parent,
                const std::function<void(const std::string& path)>& fill);

private:
    /// Whether it is new.
    bool make_one(const std::string& path, bool is_private);
    void make_parents();

    std::string path_;
    bool durable_;
    bool is_made_ = false;
    std::set<platform::file_identity> own_;
};

}  // namespace huffstream::cli
