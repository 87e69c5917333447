#pragma once

// Every option, once: the parser and the help both read this table.

#include <span>
#include <string>
#include <string_view>

#include "cli/failure.hpp"
#include "cli/options/options.hpp"

namespace huffstream::cli {

/// The options as they were given, before they are checked against each other.
struct request : options {
    bool to_standard_output = false;
    /// The option that chose `task`, if one did; -d and -z only set `reads_archives`.
    std::string_view task_option;
};

struct option_spec {
    /// Starts a new part of the help, unless it is empty.
    std::string_view heading;
    /// 0 if there is no short form.
    char letter;
    /// Empty if there is no long form.
    std::string_view name;
    /// What the help calls the value; empty if there is none, and in brackets if it is optional.
    std::string_view value;
    /// Empty for one that the help mentions under another.
    std::string_view help;
    void (*apply)(request&, std::string_view value);
};

std::span<const option_spec> option_table();

std::string help_text();

/// The error for two options that exclude each other.
failure conflict(std::string_view one, std::string_view other);

}  // namespace huffstream::cli
