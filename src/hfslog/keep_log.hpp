#pragma once

// hfslog is a `log_writer` on standard input. All that this folder adds is options and signals.

#include "options.hpp"

namespace huffstream::hfslog {

/// Reads until the input ends or a stop is due. Throws `cli::failure` unless all that the program
/// wrote until then is in the archive.
void keep_log(const options& settings);

}  // namespace huffstream::hfslog
