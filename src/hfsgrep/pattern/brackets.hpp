#pragma once

#include <string_view>

#include "pattern/characters.hpp"

namespace huffstream::hfsgrep {

/// Removes a bracket expression from `text`, which starts after its `[`. Throws
/// `std::invalid_argument`, saying what is wrong.
character_set take_brackets(std::string_view& text, encoding coding, bool ignores_case);

}  // namespace huffstream::hfsgrep
