#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "pattern/expression.hpp"

namespace huffstream::hfsgrep {

enum class syntax : std::uint8_t { basic, extended, fixed };

struct pattern_rules {
    syntax form = syntax::basic;
    bool ignores_case = false;
    bool whole_words = false;
    bool whole_lines = false;
};

/// Reads patterns as GNU grep does. Throws `failure` for one that is wrong or beyond RE2.
pattern parse_patterns(std::span<const std::string> texts, const pattern_rules& rules,
                       encoding coding);

}  // namespace huffstream::hfsgrep
