#pragma once

#include <optional>
#include <string>
#include <vector>

#include <huffstream/platform/file.hpp>

#include "options.hpp"

namespace huffstream::hfsgrep {

struct target {
    std::string path;
    bool is_standard_input = false;
    /// Whether it was found in a folder, and not named.
    bool was_found = false;
    bool is_regular = false;
    /// Why there is nothing to search here, if that is known already.
    std::string problem{};
};

/// The files to search, in order. A folder's entries are sorted by name.
class file_walk {
public:
    /// `settings` must outlive it.
    explicit file_walk(const options& settings);

    std::optional<target> next();

private:
    struct level {
        /// The next one is last.
        std::vector<std::string> paths;
        /// None for the command line.
        std::optional<platform::file_identity> folder;
    };

    std::optional<target> visit(const std::string& path, bool was_found);
    std::optional<target> enter(const std::string& path, const platform::file_status& status);

    const options& settings_;
    std::vector<level> levels_;
};

}  // namespace huffstream::hfsgrep
