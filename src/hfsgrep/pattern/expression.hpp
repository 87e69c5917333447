#pragma once

// This folder turns grep's patterns into a search.
//
//   parser          reads basic, extended and fixed patterns into an `expression`
//   required_words  finds the words that every match holds, by which frames and lines are skipped
//   re2_syntax      spells the expression for RE2
//   matcher         asks RE2 about the lines that are left

#include <algorithm>
#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "pattern/characters.hpp"

namespace huffstream::hfsgrep {

enum class anchor : std::uint8_t {
    line_start,
    line_end,
    word_edge,
    no_word_edge,
    word_start,
    word_end,
    /// The two that `-w` puts around a pattern.
    no_word_before,
    no_word_after,
};

struct expression {
    enum class kind : std::uint8_t { text, set, anchor, sequence, choice, repeat };
    static constexpr unsigned unbounded = std::numeric_limits<unsigned>::max();

    kind what = kind::sequence;
    /// Whether its case counts is for `pattern` to say. A set has had that applied.
    std::u32string text{};
    character_set set{};
    anchor place = anchor::line_start;
    /// A repeat has one.
    std::vector<expression> parts{};
    unsigned least = 0;
    unsigned most = 0;

    /// Whether `holds` is true of it or of any expression in it.
    template <class Predicate>
    [[nodiscard]] bool has(const Predicate& holds) const {
        return holds(*this) ||
               std::ranges::any_of(parts, [&](const expression& part) { return part.has(holds); });
    }
};

/// All of a command's patterns as one.
struct pattern {
    expression root;
    encoding coding = encoding::bytes;
    bool ignores_case = false;

    /// What a character of a text matches.
    [[nodiscard]] std::u32string forms_of(char32_t character) const {
        return ignores_case ? in_any_case(character, coding) : std::u32string(1, character);
    }
};

}  // namespace huffstream::hfsgrep
