#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "model/lines/parsed_payload.hpp"
#include "search/automaton.hpp"
#include "search/word_finder.hpp"

namespace huffstream::searching {

/// What is known of a set of words in a block that has not been decoded.
struct block_verdict {
    /// For each automaton, how a word may cross into the block or out of it.
    struct edges {
        automaton::state completing = 0;
        automaton::state ending = 0;
    };

    bool may_hold = true;
    /// Empty if it may hold one.
    std::vector<edges> crossing;
};

/// Tells from the templates and literals of a lines frame whether its block may hold a word. It
/// rests on what the format allows, not on what any encoder does, and never says no wrongly.
class skip_test {
public:
    /// Nothing for words that any frame may hold, and for so many that decoding is quicker.
    static std::optional<skip_test> of(const word_set& words);

    [[nodiscard]] block_verdict judge(const model::lines::parsed_payload& outline,
                                      std::size_t block_size) const;

    /// Follows the words along one line, through text and through blocks that were not decoded.
    class trail {
    public:
        explicit trail(const skip_test& test) : test_(&test), states_(test.automata_.size()) {}

        void add(std::string_view text);
        /// The line goes on into a block, and through it if that has no newline.
        void add(const block_verdict& block);
        /// Starts anew, with the last line of a block.
        void restart_in(const block_verdict& block);

        [[nodiscard]] bool may_hold() const noexcept { return may_hold_; }

    private:
        void leave(const block_verdict& block);

        const skip_test* test_;
        std::vector<automaton::state> states_;
        bool may_hold_ = false;
    };

private:
    skip_test(const word_set& words, const word_set& in_stems, std::vector<automaton> automata);

    word_finder in_templates_;
    /// Finds the literals that are worth showing to the automata.
    word_finder in_literals_;
    std::vector<automaton> automata_;
};

}  // namespace huffstream::searching
