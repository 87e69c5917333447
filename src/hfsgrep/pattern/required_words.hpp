#pragma once

#include <vector>

#include <huffstream/search.hpp>

#include "pattern/expression.hpp"

namespace huffstream::hfsgrep {

struct required_words {
    /// A line that matches holds a word of each set. The rarest come first.
    std::vector<word_set> sets;
    /// Whether every such line does match.
    bool is_exact = false;
};

required_words words_required_by(const pattern& wanted);

}  // namespace huffstream::hfsgrep
