#pragma once

#include <string>
#include <utility>

#include <huffstream/follow.hpp>

#include "io/output.hpp"
#include "options/options.hpp"

namespace huffstream::cli {

/// The lines that tail puts between its files.
class file_headings {
public:
    /// `name` is already fit to print.
    [[nodiscard]] std::string next(const std::string& name) {
        return std::string(std::exchange(is_first_, false) ? "" : "\n")
                   .append("==> ")
                   .append(name) +
               " <==\n";
    }

private:
    bool is_first_ = true;
};

/// Sleeps until it is time to look at a followed file again. False if a signal asked for a stop.
bool pause_following(const output& target);

/// `-F`, and `--follow` of several files. A file that fails does not stop the others. It returns
/// when none is left, and says whether all went well.
bool follow_files(const options& settings);

follow_options following_for(const options& settings);

}  // namespace huffstream::cli
