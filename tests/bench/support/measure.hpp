#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace huffstream::bench {

std::vector<std::byte> read_file(const std::string& path);

/// The last part of a path.
std::string file_name(const std::string& path);

/// Runs the tasks in turn, `rounds` times over, so that noise falls on all alike, and returns each
/// one's best time in seconds. A turn repeats a short task for 2 ms.
std::vector<double> best_times(std::span<const std::function<void()>> tasks, int rounds);

double geometric_mean(std::span<const double> values);

}  // namespace huffstream::bench
