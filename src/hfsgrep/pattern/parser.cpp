#include "pattern/parser.hpp"

#include <optional>
#include <stdexcept>
#include <utility>

#include "common/failure.hpp"
#include "common/messages.hpp"
#include "common/numbers.hpp"
#include "common/text.hpp"
#include "pattern/brackets.hpp"
#include "pattern/re2_syntax.hpp"

namespace huffstream::hfsgrep {
namespace {

using kind = expression::kind;

/// POSIX's RE_DUP_MAX, as in GNU grep.
constexpr unsigned largest_count = 32767;
/// Keeps the functions that walk an expression within their stack.
constexpr unsigned deepest_nesting = 200;

expression anchor_at(anchor place) {
    return {.what = kind::anchor, .place = place};
}

expression one_of(character_set set) {
    return {.what = kind::set, .set = std::move(set)};
}

unsigned height_of(const expression& whole) {
    unsigned tallest = 0;
    for (const expression& part : whole.parts) {
        tallest = std::max(tallest, height_of(part));
    }
    return tallest + 1;
}

/// How many times its innermost part is repeated, as RE2 counts that.
std::uint64_t copies_in(const expression& whole) {
    std::uint64_t most = 1;
    for (const expression& part : whole.parts) {
        most = std::max(most, copies_in(part));
    }
    return most * std::max({1U, whole.least, whole.most == expression::unbounded ? 0 : whole.most});
}

/// A list of one needs no list.
expression simplified(expression list) {
    return list.parts.size() == 1 ? std::move(list.parts.front()) : std::move(list);
}

class parser {
public:
    parser(std::string_view text, const pattern_rules& rules, encoding coding)
        : rest_(text), rules_(rules), coding_(coding) {}

    expression parse() {
        if (rules_.form != syntax::fixed) {
            return choice();
        }
        expression literal{.what = kind::text};
        while (!rest_.empty()) {
            literal.text += take_character(rest_, coding_);
        }
        return literal;
    }

private:
    using counts = std::pair<unsigned, unsigned>;

    [[nodiscard]] bool is_basic() const { return rules_.form == syntax::basic; }

    /// One of the operators that need a backslash in a basic expression, and none otherwise.
    [[nodiscard]] bool is_at(char symbol) const {
        return is_basic() ? rest_.size() > 1 && rest_[0] == '\\' && rest_[1] == symbol
                          : rest_.starts_with(symbol);
    }

    bool take(char symbol) {
        const bool is_there = is_at(symbol);
        rest_.remove_prefix(!is_there ? 0 : is_basic() ? 2 : 1);
        return is_there;
    }

    bool take_plain(char symbol) {
        const bool is_there = rest_.starts_with(symbol);
        rest_.remove_prefix(is_there ? 1 : 0);
        return is_there;
    }

    [[nodiscard]] bool is_at_end_of_sequence() const {
        return rest_.empty() || is_at('|') || (depth_ != 0 && is_at(')'));
    }

    expression choice() {
        expression all{.what = kind::choice};
        do {
            all.parts.push_back(sequence());
        } while (take('|'));
        return simplified(std::move(all));
    }

    expression sequence() {
        expression all;
        bool has_only_anchors = true;
        for (bool is_first = true; !is_at_end_of_sequence(); is_first = false) {
            // With nothing to repeat, a star is a star in a basic expression, and nothing
            // otherwise.
            if (is_first && !is_basic() && take_counts()) {
                continue;
            }
            expression next = atom(is_first);
            has_only_anchors = has_only_anchors && next.what == kind::anchor;
            if (!is_basic() || !has_only_anchors) {
                apply_repeats(next);
            }
            if (next.what == kind::text && !all.parts.empty() &&
                all.parts.back().what == kind::text) {
                all.parts.back().text += next.text;
            } else {
                all.parts.push_back(std::move(next));
            }
        }
        return simplified(std::move(all));
    }

    void apply_repeats(expression& subject) {
        while (const std::optional<counts> times = take_counts()) {
            expression repeat{.what = kind::repeat, .least = times->first, .most = times->second};
            const std::uint64_t inner = copies_in(subject);
            repeat.parts.push_back(std::move(subject));
            if (const std::uint64_t all = copies_in(repeat);
                inner > 1 && all > inner && all > largest_re2_count) {
                throw std::invalid_argument(
                    "nested counts multiply to over 1000; use hfscat FILE | grep -a PATTERN");
            }
            subject = std::move(repeat);
            check_nesting(height_of(subject));
        }
    }

    static void check_nesting(unsigned depth) {
        if (depth > deepest_nesting) {
            throw std::invalid_argument("it is nested too deeply");
        }
    }

    std::optional<counts> take_counts() {
        if (take_plain('*')) {
            return counts{0, expression::unbounded};
        }
        if (take('+')) {
            return counts{1, expression::unbounded};
        }
        if (take('?')) {
            return counts{0, 1};
        }
        return is_at('{') ? take_interval() : std::nullopt;
    }

    std::optional<counts> take_interval() {
        const std::string_view start = rest_;
        take('{');
        const std::optional<unsigned> least = take_number();
        const bool has_comma = take_plain(',');
        const std::optional<unsigned> most = has_comma ? take_number() : least;
        const bool is_closed = take('}');
        if (!is_closed && !is_basic()) {
            rest_ = start;  // the brace stands for itself
            return std::nullopt;
        }
        const counts times{least.value_or(0), most.value_or(expression::unbounded)};
        if (!is_closed || (!least && !has_comma) || times.first > times.second) {
            throw std::invalid_argument("invalid content of {}");
        }
        if (std::max(times.first, most.value_or(0)) > largest_count) {
            throw std::invalid_argument("a count is too large");
        }
        return times;
    }

    std::optional<unsigned> take_number() {
        const std::string_view digits = rest_.substr(0, rest_.find_first_not_of("0123456789"));
        rest_.remove_prefix(digits.size());
        if (digits.empty()) {
            return std::nullopt;
        }
        return static_cast<unsigned>(std::min<std::uint64_t>(
            cli::to_number(digits).value_or(cli::largest_number), largest_count + 1));
    }

    expression atom(bool is_first) {
        if (take('(')) {
            return group();
        }
        if (is_basic() && is_at(')')) {
            throw std::invalid_argument("unmatched \\)");
        }
        if (take_plain('\\')) {
            return escaped();
        }
        if (take_plain('[')) {
            return one_of(take_brackets(rest_, coding_, rules_.ignores_case));
        }
        const char32_t character = take_character(rest_, coding_);
        if (character == '.') {
            return one_of({.is_negated = true});
        }
        if (character == '^' && (is_first || !is_basic())) {
            return anchor_at(anchor::line_start);
        }
        if (character == '$' && (is_at_end_of_sequence() || !is_basic())) {
            return anchor_at(anchor::line_end);
        }
        return {.what = kind::text, .text = {character}};
    }

    expression group() {
        check_nesting(++depth_);
        expression inside = choice();
        --depth_;
        if (!take(')')) {
            throw std::invalid_argument(is_basic() ? "unmatched \\(" : "unmatched (");
        }
        if (inside.what != kind::anchor) {
            return inside;
        }
        // In a group, even an anchor can be repeated.
        return {.parts = {inside}};
    }

    expression escaped() {
        if (rest_.empty()) {
            throw std::invalid_argument("trailing backslash");
        }
        const char32_t character = take_character(rest_, coding_);
        switch (character) {
            case 'w':
            case 'W':
                return one_of({{{'_', '_'}}, {std::wctype("alnum")}, character == 'W'});
            case 's':
            case 'S':
                return one_of({{}, {std::wctype("space")}, character == 'S'});
            case 'b':
                return anchor_at(anchor::word_edge);
            case 'B':
                return anchor_at(anchor::no_word_edge);
            case '<':
                return anchor_at(anchor::word_start);
            case '>':
                return anchor_at(anchor::word_end);
            case '`':
                return anchor_at(anchor::line_start);
            case '\'':
                return anchor_at(anchor::line_end);
            case 'd':
                cli::say("warning: \\d matches the letter d, as in grep; a digit is [0-9]");
                break;
            default:
                if (character >= '1' && character <= '9') {
                    throw std::invalid_argument(
                        "back-references are not supported; use hfscat FILE | grep -a PATTERN");
                }
        }
        return {.what = kind::text, .text = {character}};
    }

    std::string_view rest_;
    const pattern_rules& rules_;
    encoding coding_;
    unsigned depth_ = 0;
};

}  // namespace

pattern parse_patterns(std::span<const std::string> texts, const pattern_rules& rules,
                       encoding coding) {
    // In order, so that RE2 can share the prefixes of a long list.
    std::vector<std::string_view> sorted(texts.begin(), texts.end());
    std::ranges::sort(sorted);
    sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
    expression any{.what = kind::choice};
    for (const std::string_view text : sorted) {
        try {
            any.parts.push_back(parser(text, rules, coding).parse());
        } catch (const std::invalid_argument& problem) {
            throw cli::failure("pattern " + cli::in_quotes(text), problem.what());
        }
    }
    pattern whole{simplified(std::move(any)), coding, rules.ignores_case};
    if (rules.whole_lines || rules.whole_words) {
        expression around;
        around.parts.push_back(
            anchor_at(rules.whole_lines ? anchor::line_start : anchor::no_word_before));
        around.parts.push_back(std::move(whole.root));
        around.parts.push_back(
            anchor_at(rules.whole_lines ? anchor::line_end : anchor::no_word_after));
        whole.root = std::move(around);
    }
    return whole;
}

}  // namespace huffstream::hfsgrep
