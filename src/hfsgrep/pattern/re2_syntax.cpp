#include "pattern/re2_syntax.hpp"

#include <array>
#include <charconv>

namespace huffstream::hfsgrep {
namespace {

class re2_writer {
public:
    re2_writer(const pattern& wanted, line_form form)
        : wanted_(wanted),
          form_(form),
          last_(wanted.coding == encoding::bytes ? last_byte
                : form == line_form::bytes       ? last_ascii
                                                 : last_character) {}

    std::string spell() {
        write(wanted_.root);
        return form_ == line_form::marked ? out_ + R"((?:[\n_][^\n_]|\z))" : out_;
    }

private:
    void write(const expression& part) {
        switch (part.what) {
            case expression::kind::text:
                return write_text(part.text);
            case expression::kind::set:
                return write_members(part.set.members(last_, wanted_.coding));
            case expression::kind::anchor:
                out_ += spelling_of(part.place);
                return;
            case expression::kind::sequence:
                for (const expression& each : part.parts) {
                    write(each);
                }
                return;
            case expression::kind::choice:
                return write_choice(part.parts);
            case expression::kind::repeat:
                return write_repeat(part.parts.front(), part.least, part.most);
        }
    }

    void write_text(const std::u32string& text) {
        std::vector<character_range> members;
        for (const char32_t character : text) {
            members.clear();
            for (const char32_t form : wanted_.forms_of(character)) {
                if (form <= last_) {
                    members.emplace_back(form, form);
                }
            }
            write_members(members);
        }
    }

    void write_members(const std::vector<character_range>& members) {
        const bool is_marked = form_ == line_form::marked;
        out_ += is_marked ? R"([\n_][)" : "[";
        const std::size_t start = out_.size();
        for (auto [first, last] : members) {
            for (const char32_t mark : {U'\n', char32_t{word_mark}}) {
                if (is_marked && first <= mark && mark <= last) {
                    write_range(first, mark);
                    first = mark + 1;
                    write_range(marked_underscore, marked_underscore + (mark == '\n' ? 0 : 1));
                }
            }
            write_range(first, last + 1);
        }
        if (out_.size() == start) {
            out_ += '^';
            write_range(0, (form_ == line_form::bytes ? last_byte : last_character) + 1);
        }
        out_ += is_marked ? R"(][\n_])" : "]";
    }

    void write_range(char32_t first, char32_t end) {
        if (first < end) {
            write_character(first);
        }
        if (first + 1 < end) {
            out_ += '-';
            write_character(end - 1);
        }
    }

    void write_character(char32_t character) {
        std::array<char, 8> digits{};
        const auto end = std::to_chars(digits.begin(), digits.end(), std::uint32_t{character}, 16);
        out_.append("\\x{").append(digits.data(), end.ptr) += '}';
    }

    [[nodiscard]] const char* spelling_of(anchor place) const {
        const bool is_marked = form_ == line_form::marked;
        switch (place) {
            case anchor::line_start:
                return R"(\A)";
            case anchor::line_end:
                return R"(\z)";
            case anchor::word_edge:
                return R"(\b)";
            case anchor::no_word_edge:
                return R"(\B)";
            case anchor::word_start:
                return is_marked ? R"((?m:^)\b)" : R"(\b)";
            case anchor::word_end:
                return is_marked ? R"((?m:$)\b)" : R"(\b)";
            case anchor::no_word_before:
                return is_marked ? "(?m:^)" : R"((?:\A|\W))";
            case anchor::no_word_after:
                return is_marked ? "(?m:$)" : R"((?:\W|\z))";
        }
        return "";
    }

    void write_choice(const std::vector<expression>& parts) {
        out_ += "(?:";
        for (const expression& each : parts) {
            out_ += &each == parts.data() ? "" : "|";
            write(each);
        }
        if (parts.empty()) {
            write_members({});
        }
        out_ += ')';
    }

    /// x{1500,2200} is x{1000}x{500,1000}x{0,200}.
    void write_repeat(const expression& once, unsigned least, unsigned most) {
        const bool is_open = most == expression::unbounded;
        for (bool is_last = false; !is_last;) {
            const unsigned needed = std::min(least, largest_re2_count);
            const unsigned allowed = std::min(most, largest_re2_count);
            least -= needed;
            most -= allowed;
            is_last = is_open ? least == 0 : most == 0;
            out_ += "(?:";
            write(once);
            out_.append("){").append(std::to_string(needed)) += ',';
            out_.append(is_open && is_last ? "" : std::to_string(allowed)) += '}';
        }
    }

    const pattern& wanted_;
    line_form form_;
    /// No later character can stand in a line of this form.
    char32_t last_;
    std::string out_;
};

}  // namespace

std::string spell_for_re2(const pattern& wanted, line_form form) {
    return re2_writer(wanted, form).spell();
}

std::string_view line_converter::convert(std::string_view line, std::string& room) const {
    if (!has_marks && coding == encoding::utf8 && is_valid_utf8(line)) {
        return line;
    }
    room.reserve(line.size() * (has_marks ? 3 : 1));
    while (!line.empty()) {
        convert_character(line, room);
    }
    return room;
}

void line_converter::convert_character(std::string_view& line, std::string& converted) const {
    const char32_t character = take_character(line, coding);
    if (!has_marks) {
        return append_utf8(converted, character);
    }
    const bool is_latin1 = has_stray_letters && is_stray_byte(character);
    const char mark =
        is_word_character(is_latin1 ? character & last_byte : character, coding) ? word_mark : '\n';
    converted += mark;
    append_utf8(converted, character == word_mark ? marked_underscore : character);
    converted += mark;
}

}  // namespace huffstream::hfsgrep
