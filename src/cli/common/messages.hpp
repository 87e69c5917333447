#pragma once

// Standard error: messages, and the status line that gives way to them.

#include <string>
#include <string_view>

namespace huffstream::cli {

/// Sets the PROGRAM that begins each message. The text must live as long as the process.
void set_program_name(std::string_view name) noexcept;

/// Prints "PROGRAM: TEXT". A failure to print is ignored: there is nowhere left to report it.
void say(std::string_view text);

/// Prints "PROGRAM: NAME: TEXT". `name` is already fit to print.
void say(std::string_view name, std::string_view text);

/// Replaces the terminal's last line.
void show_status(std::string_view text);

/// Erases the status line, if there is one. Safe in a signal handler.
void clear_status() noexcept;

}  // namespace huffstream::cli
