#pragma once

// Jobs that succeed, but may not do what the user hoped. `-q` silences these.

#include "tasks/tasks.hpp"

namespace huffstream::cli {

/// Before the work: a source that is compressed already, or flushes that nobody will see.
void warn_before(const job& work);

/// After it: a source that changed while it was compressed.
void warn_after(const job& work);

/// What to add to the message of a `problem` with the input at `path`. It may be empty.
const char* advice(const error& problem, const std::string& path, const options& settings);

/// Prints the library's warnings, even with -q: they tell of damage or of a doubtful answer.
notice_handler warnings_about(const std::string& name);

}  // namespace huffstream::cli
