// Finds what the paths or test names of a column share with their neighbours.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/bytes.hpp"

namespace huffstream::model::lines {

/// For each name, the sizes of a head that ends in a separator and of a tail that starts with one.
struct name_parts {
    std::vector<std::uint8_t> heads;
    std::vector<std::uint8_t> tails;
};

/// Leaves both lists empty if parts would not pay, and `tails` if only heads would. There must be
/// two names or more, which `value_bytes` gave.
name_parts find_name_parts(std::span<const byte_view> names);

}  // namespace huffstream::model::lines
