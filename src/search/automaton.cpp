#include "search/automaton.hpp"

#include <algorithm>
#include <bit>

#include "search/text_lines.hpp"

namespace huffstream::searching {
namespace {

constexpr std::string_view hex_members = "0123456789abcdefABCDEF";

constexpr auto is_hex = [] {
    std::array<bool, 256> table{};
    for (const char member : hex_members) {
        table[static_cast<std::uint8_t>(member)] = true;
    }
    return table;
}();

byte_view stem_of(std::string_view literal) noexcept {
    const byte_view bytes = as_bytes(literal);
    return {std::ranges::find_if(bytes, [](std::uint8_t byte) { return !is_hex[byte]; }),
            bytes.end()};
}

}  // namespace

const byte_set& hex_bytes() noexcept {
    static const byte_set members = [] {
        byte_set all;
        for (const char member : hex_members) {
            all.set(static_cast<std::uint8_t>(member));
        }
        return all;
    }();
    return members;
}

bool automaton::add(std::span<const byte_set> word) {
    if (word.size() > static_cast<std::size_t>(std::countl_zero(used_))) {
        return false;
    }
    firsts_ |= used_ + 1;
    starts_ = firsts_;
    state place = 0;
    for (const byte_set& choice : word) {
        place = used_ + 1;
        used_ |= place;
        const byte_set in_stem = (choice & hex_bytes()).any() ? choice | hex_bytes() : choice;
        for (std::size_t byte = 0; byte < 256; ++byte) {
            places_[byte] |= choice[byte] ? place : 0;
            stem_places_[byte] |= in_stem[byte] ? place : 0;
        }
    }
    lasts_ |= place;
    return true;
}

automaton::state automaton::state_after(std::string_view text) const noexcept {
    // Backward from every place: a bit that reaches a word's first place has come from k above.
    state now = 0;
    state left = partial();
    for (std::size_t k = 0; k < text.size() && left != 0; ++k) {
        left &= places_[static_cast<std::uint8_t>(text[text.size() - 1 - k])];
        now |= (left & starts_) << k;
        left = (left & ~firsts_) >> 1;
    }
    return now;
}

bool automaton::read_run(state& now, state places) const noexcept {
    for (state before = ~now; before != now;) {
        before = now;
        now |= step(now, places);
    }
    return (now & lasts_) != 0;
}

bool automaton::read_digits(state& now) const noexcept {
    state places = 0;
    for (std::size_t digit = '0'; digit <= '9'; ++digit) {
        places |= places_[digit];
    }
    return read_run(now, places);
}

bool automaton::read_value(state& now, const stems& any) const noexcept {
    if (read_run(now, stem_places_['0']) || (now & any.completing) != 0) {
        return true;
    }
    const state entering = now;
    now |= starts_ != 0 ? any.ending : 0;
    for (std::size_t size = 1; size < longest_word; ++size) {
        now |= entering << size & any.passing[size];
    }
    return false;
}

bool automaton::may_be_within(std::string_view literal) const noexcept {
    state now = 0;
    read_run(now, stem_places_['0']);
    state seen = now;
    for (const std::uint8_t byte : stem_of(literal)) {
        now = step(now, stem_places_[byte]);
        seen |= now;
    }
    return (seen & lasts_) != 0;
}

automaton::stems automaton::stems_of(std::string_view literals) const noexcept {
    stems all;
    for (std::size_t start = 0, end = 0; start < literals.size(); start = end + 1) {
        end = line_end(literals, start);
        const byte_view stem = stem_of(literals.substr(start, end - start));
        // Every partial word enters at once. After k bytes, a bit has come from k places below.
        state entered = partial();
        std::size_t size = 0;
        for (; size < stem.size() && entered != 0; ++size) {
            entered = entered << 1 & stem_places_[stem[size]];
            all.completing |= (entered & lasts_) >> (size + 1);
            entered &= ~lasts_;
        }
        if (entered != 0) {
            all.passing[size] |= entered;
        }
        // From the end backward, in the same way: a bit that reaches a word's first place has
        // come from k places above.
        state left = partial();
        for (std::size_t k = 0; k < stem.size() && left != 0; ++k) {
            left &= stem_places_[stem[stem.size() - 1 - k]];
            all.ending |= (left & firsts_) << k;
            left = (left & ~firsts_) >> 1;
        }
    }
    return all;
}

automaton automaton::without_starts() const noexcept {
    automaton copy = *this;
    copy.starts_ = 0;
    return copy;
}

}  // namespace huffstream::searching
