#pragma once

// Which output an input gets, and the refusals that protect users' files.

#include <memory>
#include <optional>
#include <string>

#include "cli/io/input.hpp"
#include "cli/io/output.hpp"
#include "cli/options/options.hpp"

namespace huffstream::cli {

/// `path` without the archive suffix, if it has one.
std::optional<std::string> without_suffix(const std::string& path, const options& settings);

/// Refuses, before it is opened, a source that these options cannot serve. Opening a FIFO may
/// block.
void check_source(const std::string& path, const options& settings);

/// Refuses a source that is also the output, whatever their names.
void check_distinct(const std::string& name, const file_status& source, const file_status& target);

std::unique_ptr<output> open_output(const input& source, const options& settings);

}  // namespace huffstream::cli
