#pragma once

// Following words through text whose values are not known, only the literals that they descend
// from. By format-spec/lines.md, a value comes from a literal, or from nothing, by three kinds of
// change: digits are put in front, leading digits are dropped, and digits and hexadecimal letters
// are replaced by others. Call those 22 bytes *hex*. Then every value is some hex bytes, followed
// by a literal's *stem*, or by nothing. The stem is the literal from its first byte that is not
// hex, with any hex byte standing for all of them:
//
//   literal   10.0.7.1:web-a
//   stem        .#.#.#:w##-#

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "search/word_set.hpp"

namespace huffstream::searching {

[[nodiscard]] const byte_set& hex_bytes() noexcept;

/// A shift-and automaton. Its words lie side by side in a 64-bit state, with one bit for each
/// place. A bit is set if the text so far may end with the word up to that place:
///
///   words              e r r o r   o o m
///   after "an erro"    . . . 1 .   1 . .
class automaton {
public:
    using state = std::uint64_t;
    static constexpr std::size_t longest_word = 32;

    /// What the stems of some literals can do to a state, all taken together.
    struct stems {
        /// The states from which one may complete a word.
        state completing = 0;
        /// The states in which one may end, by a word that starts in it.
        state ending = 0;
        /// For each size, the states in which one may end, by a word that passes through it.
        std::array<state, longest_word> passing{};
    };

    /// Returns false if there is no room left for it.
    bool add(std::span<const byte_set> word);

    /// The states that have not completed their word.
    [[nodiscard]] state partial() const noexcept { return used_ & ~lasts_; }
    /// Whether a word may have this byte before another, or after another.
    [[nodiscard]] bool may_lead(std::uint8_t byte) const noexcept {
        return (places_[byte] & ~lasts_) != 0;
    }
    [[nodiscard]] bool may_follow(std::uint8_t byte) const noexcept {
        return (places_[byte] & ~firsts_) != 0;
    }

    /// The state after a text that holds no word. Only its end is read.
    [[nodiscard]] state state_after(std::string_view text) const noexcept;

    /// These move `now` on, and return whether a word may have been completed on the way. If so,
    /// `now` is of no more use.
    bool read_text(state& now, std::string_view text) const noexcept {
        state current = now;
        state seen = 0;
        for (const char byte : text) {
            current = step(current, places_[static_cast<std::uint8_t>(byte)]);
            seen |= current;
        }
        now = current;
        return (seen & lasts_) != 0;
    }
    /// Any number of digits, or none.
    bool read_digits(state& now) const noexcept;
    /// Leaves out the words that lie within the value, which are for `may_be_within`.
    bool read_value(state& now, const stems& any) const noexcept;

    /// Whether a value that descends from `literal` may hold a word.
    [[nodiscard]] bool may_be_within(std::string_view literal) const noexcept;

    /// `literals` are lines.
    [[nodiscard]] stems stems_of(std::string_view literals) const noexcept;

    /// A copy in which no word starts, for following only those that have begun.
    [[nodiscard]] automaton without_starts() const noexcept;

private:
    /// Reads any number of bytes that `places` allow.
    bool read_run(state& now, state places) const noexcept;

    [[nodiscard]] state step(state now, state places) const noexcept {
        return (now << 1 | starts_) & places;
    }

    /// For each byte, the places that allow it.
    std::array<state, 256> places_{};
    /// The same in a stem.
    std::array<state, 256> stem_places_{};
    state firsts_ = 0;
    state starts_ = 0;
    state lasts_ = 0;
    state used_ = 0;
};

}  // namespace huffstream::searching
