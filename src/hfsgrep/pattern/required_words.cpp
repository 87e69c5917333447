// Each part of an expression tells how its matches start and end. Joining those across a sequence
// gives words, which may have a choice of bytes in each place:
//
//   took [0-9]+ms    holds "took [0-9]" and "[0-9]ms"
//
// RE2's FilteredRE2 does much the same, but has no choices, and folds all case.

#include "pattern/required_words.hpp"

#include <bitset>
#include <cctype>
#include <optional>
#include <set>
#include <utility>

namespace huffstream::hfsgrep {
namespace {

using byte_choice = std::bitset<256>;
/// For each place a byte, or from 256 on the number of a choice.
using word = std::u32string;
/// One of these. The empty word tells nothing.
using word_list = std::vector<word>;

/// Lists are multiplied only up to this size, which the library still finds with vectors.
constexpr std::size_t largest_product = 24;
constexpr std::size_t longest_product_word = 256;
/// A few repeats make a word as rare as many would.
constexpr unsigned most_unrolled = 32;
constexpr unsigned most_listed_repeats = 3;
/// More sets cost time on each line, and seldom rule out more.
constexpr std::size_t most_sets = 3;
/// Shares of a text's places. Words that are more frequent stand in nearly every line.
constexpr double useless_share = 0.1;
constexpr double useless_later_share = 1e-4;

/// What is known of the matches of an expression.
struct facts {
    /// Every match is among these.
    std::optional<word_list> all{};
    /// Whether each of those is a match, too.
    bool is_exact = false;
    word_list starts{word()};
    word_list ends{word()};
    /// Every match holds a word of each.
    std::vector<word_list> inner{};
};

facts facts_of_list(const word_list& all, bool is_exact) {
    return {all, is_exact, all, all, {all}};
}

std::optional<word_list> product(const word_list& left, const word_list& right) {
    const word_list nothing_known{word()};
    if (left == nothing_known || right == nothing_known) {
        return left == nothing_known ? right : left;
    }
    if (left.size() * right.size() > largest_product) {
        return std::nullopt;
    }
    word_list joined;
    for (const word& one : left) {
        for (const word& other : right) {
            if (joined.emplace_back(one + other).size() > longest_product_word) {
                return std::nullopt;
            }
        }
    }
    return joined;
}

void add_to(word_list& list, const word_list& more) {
    list.insert(list.end(), more.begin(), more.end());
}

facts facts_of_sequence(const std::vector<facts>& parts) {
    facts whole{.all = word_list{word()}, .is_exact = true};
    // The words that end where the parts so far do. At first they start with the sequence too.
    word_list run{word()};
    bool is_from_start = true;
    for (const facts& part : parts) {
        whole.is_exact = whole.is_exact && part.is_exact;
        whole.all = whole.all && part.all ? product(*whole.all, *part.all) : std::nullopt;
        // A part that leads a run adds the least by how it ends.
        const bool leads = run == word_list{word()} && !part.is_exact;
        if (auto longer = part.all && !leads ? product(run, *part.all) : std::nullopt) {
            run = std::move(*longer);
            continue;
        }
        if (leads && part.all == word_list{word()}) {
            continue;
        }
        const auto last = product(run, part.starts);
        if (std::exchange(is_from_start, false)) {
            whole.starts = last.value_or(run);
        }
        if (!leads) {
            whole.inner.push_back(last.value_or(run));
        }
        whole.inner.insert(whole.inner.end(), part.inner.begin(), part.inner.end());
        run = part.ends;
    }
    whole.starts = is_from_start ? run : whole.starts;
    whole.ends = run;
    whole.inner.push_back(run);
    whole.is_exact = whole.is_exact && whole.all;
    return whole;
}

facts facts_of_repeat(const facts& once, unsigned least, unsigned most) {
    const unsigned unrolled = std::min(least, most_unrolled);
    facts whole = facts_of_sequence(std::vector<facts>(unrolled, once));
    if (unrolled == most) {
        return whole;
    }
    // Its matches start and end as those of the least repeats do, but there are more of them.
    whole.is_exact = false;
    std::optional<word_list> longest = std::exchange(whole.all, std::nullopt);
    if (most - unrolled <= most_listed_repeats && unrolled == least && longest && once.all) {
        word_list all = *longest;
        for (unsigned count = least; count < most && longest; ++count) {
            longest = product(*longest, *once.all);
            add_to(all, longest.value_or(word_list()));
        }
        whole.all = longest ? std::optional(all) : std::nullopt;
    }
    return whole;
}

class word_analysis {
public:
    /// In UTF-8 a dot may be several bytes, and so ends a word. If `assumes_ascii` it is one, and
    /// any byte beyond ASCII counts as a word by itself.
    word_analysis(const pattern& wanted, bool assumes_ascii)
        : wanted_(wanted), assumes_ascii_(assumes_ascii) {}

    /// Adds the sets that it finds, each with its share, and returns whether the one is exact.
    bool add_sets(std::vector<std::pair<double, word_set>>& sets) {
        facts whole = facts_of(wanted_.root);
        const bool is_exact = whole.is_exact && whole.all && stand_ins_.empty();
        if (is_exact) {
            whole.inner = {*whole.all};
        }
        std::ranges::stable_sort(whole.inner, {}, [&](const auto& list) { return share_of(list); });
        whole.inner.erase(std::unique(whole.inner.begin(), whole.inner.end()), whole.inner.end());
        whole.inner.resize(std::min(whole.inner.size(), most_sets));
        for (word_list& list : whole.inner) {
            list.insert(list.end(), stand_ins_.begin(), stand_ins_.end());
            sets.emplace_back(share_of(list), set_of(list));
        }
        return is_exact;
    }

    [[nodiscard]] bool has_met_wide_set() const noexcept { return has_met_wide_set_; }

private:
    static constexpr char32_t first_choice = 256;

    facts facts_of(const expression& part) {
        std::vector<facts> parts;
        parts.reserve(part.parts.size());
        for (const expression& each : part.parts) {
            parts.push_back(facts_of(each));
        }
        switch (part.what) {
            case expression::kind::text:
                return facts_of_text(part.text);
            case expression::kind::set:
                return facts_of_set(part.set);
            case expression::kind::anchor:
                return facts_of_list({word()}, false);
            case expression::kind::sequence:
                return facts_of_sequence(parts);
            case expression::kind::choice:
                return facts_of_choice(parts);
            case expression::kind::repeat:
                return facts_of_repeat(parts.front(), part.least, part.most);
        }
        return {};
    }

    facts facts_of_choice(const std::vector<facts>& parts) const {
        facts any{.all = word_list(), .is_exact = true, .starts = {}, .ends = {}, .inner = {{}}};
        for (const facts& part : parts) {
            any.is_exact = any.is_exact && part.is_exact;
            if (any.all && part.all) {
                add_to(*any.all, *part.all);
            } else {
                any.all.reset();
            }
            add_to(any.starts, part.starts);
            add_to(any.ends, part.ends);
            const auto rarest = std::ranges::min_element(
                part.inner, {}, [&](const word_list& list) { return share_of(list); });
            add_to(any.inner.front(), rarest != part.inner.end() ? *rarest : word_list{word()});
        }
        return any;
    }

    facts facts_of_text(const std::u32string& text) {
        word spelled;
        bool is_exact = true;
        for (const char32_t character : text) {
            const std::u32string forms = wanted_.forms_of(character);
            // In UTF-8, the bytes of several forms could be mixed, and a stray byte be in a
            // character.
            is_exact = is_exact && !is_stray_byte(character) &&
                       (forms.size() == 1 || bytes_of(character).size() == 1);
            spelled += spell(forms);
        }
        return facts_of_list({spelled}, is_exact);
    }

    /// One word for those forms of a character that have as many bytes as the shortest.
    word spell(const std::u32string& forms) {
        if (forms.size() == 1) {
            return bytes_of(forms.front());
        }
        std::vector<byte_choice> places(bytes_of(std::ranges::min(forms)).size());
        for (const char32_t form : forms) {
            const word bytes = bytes_of(form);
            if (bytes.size() != places.size()) {
                stand_ins_.insert(bytes);
                continue;
            }
            for (std::size_t at = 0; at < bytes.size(); ++at) {
                places[at].set(bytes[at]);
            }
        }
        word spelled;
        for (const byte_choice& place : places) {
            spelled += number_of(place);
        }
        return spelled;
    }

    facts facts_of_set(const character_set& set) {
        const bool is_wide = wanted_.coding == encoding::utf8 && set.may_exceed_ascii();
        has_met_wide_set_ = has_met_wide_set_ || is_wide;
        if (is_wide && !assumes_ascii_) {
            return {};
        }
        if (is_wide) {
            stand_ins_.insert(word(1, number_of(byte_choice().set() << (last_ascii + 1))));
        }
        byte_choice place;
        for (const auto& [first, last] :
             set.members(is_wide ? last_ascii : last_byte, wanted_.coding)) {
            for (char32_t byte = first; byte <= last; ++byte) {
                place.set(byte);
            }
        }
        return facts_of_list({word(1, number_of(place))}, true);
    }

    [[nodiscard]] word bytes_of(char32_t character) const {
        if (wanted_.coding == encoding::bytes || is_stray_byte(character)) {
            return word(1, character & last_byte);
        }
        std::string bytes;
        append_utf8(bytes, character);
        word spelled;
        for (const char byte : bytes) {
            spelled += static_cast<std::uint8_t>(byte);
        }
        return spelled;
    }

    char32_t number_of(const byte_choice& choice) {
        const auto number = std::ranges::find(choices_, choice) - choices_.begin();
        if (number == std::ssize(choices_)) {
            choices_.push_back(choice);
            double share = 0;
            for (char32_t byte = 0; byte < first_choice; ++byte) {
                share += choice[byte] ? share_of_place(byte) : 0;
            }
            choice_shares_.push_back(std::min(share, 1.0));
        }
        return first_choice + static_cast<char32_t>(number);
    }

    /// A rough guess for logs. Only the speed depends on it.
    [[nodiscard]] double share_of_place(char32_t place) const {
        if (place >= first_choice) {
            return choice_shares_[place - first_choice];
        }
        if (place < ' ' || place > '~') {
            return 1e-8;
        }
        const auto byte = static_cast<int>(place);
        return byte == ' '               ? 0.08
               : std::isdigit(byte) != 0 ? 0.04
               : std::isupper(byte) != 0 ? 0.005
                                         : 0.02;
    }

    [[nodiscard]] double share_of(const word_list& list) const {
        double sum = 0;
        for (const word& each : list) {
            double share = 1;
            for (const char32_t place : each) {
                share *= share_of_place(place);
            }
            sum += share;
        }
        return sum;
    }

    [[nodiscard]] word_set set_of(const word_list& list) const {
        word_set set;
        std::vector<byte_choice> places;
        for (const word& each : list) {
            places.clear();
            for (const char32_t place : each) {
                places.push_back(place < first_choice ? byte_choice().set(place)
                                                      : choices_[place - first_choice]);
            }
            set.add_choices(places);
        }
        return set;
    }

    const pattern& wanted_;
    bool assumes_ascii_;
    bool has_met_wide_set_ = false;
    std::vector<byte_choice> choices_;
    std::vector<double> choice_shares_;
    /// A match that the words leave out holds one of these, so they join every set.
    std::set<word> stand_ins_;
};

}  // namespace

required_words words_required_by(const pattern& wanted) {
    std::vector<std::pair<double, word_set>> sets;
    word_analysis strict(wanted, false);
    required_words result{.sets = {}, .is_exact = strict.add_sets(sets)};
    if (strict.has_met_wide_set()) {
        word_analysis(wanted, true).add_sets(sets);
    }
    std::ranges::stable_sort(sets, {}, [](const auto& each) { return each.first; });
    for (const auto& [share, words] : sets) {
        const double limit = result.sets.empty() ? useless_share : useless_later_share;
        if (result.is_exact || (share < limit && result.sets.size() < most_sets)) {
            result.sets.push_back(words);
        }
    }
    return result;
}

}  // namespace huffstream::hfsgrep
