#pragma once

// What every command shares, free of any one command's options:
//
//   program.hpp       the frame of `main`
//   command_line.hpp  options: one table gives the parser and the help
//   numbers.hpp       counts and sizes as users write them
//   time_options.hpp  --since, --until and --time-format
//   failure.hpp       errors that are whole messages
//   messages.hpp      standard error
//   printing.hpp      standard output
//   archive_signs.hpp what gives a damaged archive away
//   text.hpp          names and numbers made fit to print
//   walk.hpp          what `-r` visits

#include <span>
#include <string_view>

namespace huffstream::cli {

struct program {
    /// Begins each message. The text must live as long as the process.
    std::string_view name;
    /// Does the work and returns the exit status. The arguments include the command's own path.
    int (*run)(std::span<const char* const> arguments) = nullptr;
    /// The exit status after an exception.
    int failure_status = 1;
};

/// Prepares the standard descriptors and the signals, and runs the program. An exception becomes a
/// message, and `reader_gone` a silent death by SIGPIPE.
int run_program(const program& command, int argc, const char* const* argv) noexcept;

}  // namespace huffstream::cli
