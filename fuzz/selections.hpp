#pragma once

#include <array>

#include "archive/fixtures.hpp"

namespace huffstream::fuzz {

/// Some bytes, some lines and a tail, which may reach a little past the end of `plain`.
inline std::array<selection, 3> selections_in(const test::bytes& plain,
                                              test::random_source& random) {
    const std::size_t lines = test::line_starts(plain).size();
    const std::uint64_t begin = random.below(plain.size() + 2);
    const std::uint64_t first = 1 + random.below(lines + 1);
    const bool open = random.below(4) == 0;
    return {byte_range{begin, open ? to_end : begin + random.below(plain.size() + 1)},
            line_range{first, open ? to_end : first + random.below(lines)},
            last_lines{random.below(lines + 1)}};
}

}  // namespace huffstream::fuzz
