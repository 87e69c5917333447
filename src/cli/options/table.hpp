#pragma once

// Every option, once: the parser and the help both read this table.

#include <span>
#include <string>
#include <string_view>

#include "common/command_line.hpp"
#include "common/time_options.hpp"
#include "options/options.hpp"

namespace huffstream::cli {

/// The options as they were given, before they are checked against each other.
struct request : options {
    bool to_standard_output = false;
    bool has_level = false;
    time_options given_times;
    /// The option that chose `task`, if one did; -d and -z only set `reads_archives`.
    std::string_view task_option;
};

std::span<const option<request>> option_table();

std::string help_text();

}  // namespace huffstream::cli
