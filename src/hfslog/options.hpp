#pragma once

#include <chrono>
#include <span>
#include <string>

#include <huffstream/log_writer.hpp>

namespace huffstream::hfslog {

enum class action { keep_log, help, version };

/// A checked command line.
struct options {
    action task = action::keep_log;
    std::string file;
    log_options log;
    std::chrono::milliseconds stop_timeout{30'000};
    bool is_quiet = false;
};

/// Reads `argv`, the program's name included. Throws `cli::failure`, naming the argument at fault.
options parse_command_line(std::span<const char* const> arguments);

std::string help_text();

}  // namespace huffstream::hfslog
