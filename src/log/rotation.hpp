#pragma once

// The names that rotation gives: app.hfs becomes app.YYYYMMDD-HHMMSS.hfs. A `target` is a path
// whose last part is no symbolic link.

#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

#include <huffstream/log_writer.hpp>

namespace huffstream::logs {

/// The paths that rotation has made of `target`, the oldest first.
std::vector<std::string> rotated_names(const std::string& target);

/// Gives `target` a name that sorts after all of those, and returns it.
std::string rename_rotated(const std::string& target);

/// Removes all but the newest `kept` of them. One that has a writer, or is no archive, stays.
void remove_old_archives(const std::string& target, std::uint64_t kept);

/// The end of the hour or day that holds `time`.
std::chrono::system_clock::time_point end_of_period(rotation_period period,
                                                    std::chrono::system_clock::time_point time);

}  // namespace huffstream::logs
