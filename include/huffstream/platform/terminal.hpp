#pragma once

#include <cstddef>
#include <optional>

namespace huffstream::platform {

bool is_terminal(int file) noexcept;

/// Whether another job has this terminal in the foreground.
bool is_in_background(int terminal) noexcept;

/// Its columns, if it says.
std::optional<std::size_t> terminal_width(int terminal) noexcept;

}  // namespace huffstream::platform
