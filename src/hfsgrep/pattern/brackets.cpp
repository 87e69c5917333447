#include "pattern/brackets.hpp"

#include <algorithm>
#include <optional>
#include <stdexcept>
#include <string>

namespace huffstream::hfsgrep {
namespace {

/// No later character has another case.
constexpr char32_t last_cased_character = 0x1E943;

class bracket_reader {
public:
    bracket_reader(std::string_view& text, encoding coding, bool ignores_case)
        : text_(text), coding_(coding), ignores_case_(ignores_case) {}

    character_set read() {
        set_.is_negated = text_.starts_with('^');
        text_.remove_prefix(set_.is_negated ? 1 : 0);
        const std::string_view start = text_;
        // A bracket or a dash that comes first stands for itself.
        for (bool is_first = true; is_first || !text_.starts_with(']'); is_first = false) {
            if (!is_first && starts_range()) {
                throw std::invalid_argument("invalid range end");
            }
            const std::optional<char32_t> first = take_member();
            std::optional<char32_t> last = first;
            if (first && starts_range()) {
                text_.remove_prefix(1);
                last = take_member();
            }
            if (first && (!last || *last < *first)) {
                throw std::invalid_argument("invalid range end");
            }
            if (first && last) {
                add(*first, *last);
            }
        }
        const std::string_view inside = start.substr(0, start.size() - text_.size());
        if (inside.starts_with(':') && inside.ends_with(':') &&
            inside.find_first_not_of(':') != std::string_view::npos &&
            inside.find_first_of("-[") == std::string_view::npos) {
            throw std::invalid_argument("a class is written [[:space:]], not [:space:]");
        }
        text_.remove_prefix(1);
        return set_;
    }

private:
    [[nodiscard]] bool starts_range() const {
        return text_.size() > 1 && text_[0] == '-' && text_[1] != ']';
    }

    /// Nothing for a class, which it adds itself.
    std::optional<char32_t> take_member() {
        if (text_.empty()) {
            throw std::invalid_argument("unmatched [");
        }
        if (!text_.starts_with("[:") && !text_.starts_with("[.") && !text_.starts_with("[=")) {
            return take_character(text_, coding_);
        }
        const char mark = text_[1];
        const std::size_t end = text_.find(std::string{mark, ']'}, 2);
        if (end == std::string_view::npos) {
            throw std::invalid_argument(std::string("unmatched [") + mark);
        }
        std::string_view name = text_.substr(2, end - 2);
        text_.remove_prefix(end + 2);
        if (mark == ':') {
            add_class(name);
            return std::nullopt;
        }
        const char32_t character = name.empty() ? 0 : take_character(name, coding_);
        if (character == 0 || !name.empty()) {
            throw std::invalid_argument("invalid collation character");
        }
        return character;
    }

    void add_class(std::string_view name) {
        const bool is_any_letter = ignores_case_ && (name == "upper" || name == "lower");
        set_.classes.push_back(std::wctype(is_any_letter ? "alpha" : std::string(name).c_str()));
        if (set_.classes.back() == std::wctype_t{}) {
            throw std::invalid_argument("invalid character class name");
        }
    }

    void add(char32_t first, char32_t last) {
        set_.ranges.emplace_back(first, last);
        for (char32_t each = first; ignores_case_ && each <= std::min(last, last_cased_character);
             ++each) {
            for (const char32_t form : in_any_case(each, coding_)) {
                if (form < first || form > last) {
                    set_.ranges.emplace_back(form, form);
                }
            }
        }
    }

    std::string_view& text_;
    encoding coding_;
    bool ignores_case_;
    character_set set_;
};

}  // namespace

character_set take_brackets(std::string_view& text, encoding coding, bool ignores_case) {
    return bracket_reader(text, coding, ignores_case).read();
}

}  // namespace huffstream::hfsgrep
