#include "explain/listing_line.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "explain/listing_text.hpp"

namespace huffstream::explain {
namespace {

using text = std::u32string_view;

constexpr text spaces = U" \t\f\v\u00A0\u2009\u202F\u3000";
/// Word processors curl quotes, and not always the right way.
constexpr text quotes = U"'\"`\u2018\u2019\u201C\u201D";
constexpr text cell_borders = U",;|";

bool among(text set, char32_t character) {
    return set.find(character) != text::npos;
}

bool is_bit(char32_t character) {
    return character == '0' || character == '1';
}

bool is_digit(char32_t character) {
    return character >= '0' && character <= '9';
}

bool is_letter(char32_t character) {
    return (character | 0x20U) >= 'a' && (character | 0x20U) <= 'z';
}

bool is_combining_mark(char32_t character) {
    return character >= 0x300 && character < 0x370;
}

// Each `take` removes what it matches from the start of `rest`.

bool take(text& rest, text prefix) {
    const bool found = rest.starts_with(prefix);
    rest.remove_prefix(found ? prefix.size() : 0);
    return found;
}

bool take_one_of(text& rest, text set) {
    return !rest.empty() && among(set, rest.front()) && take(rest, rest.substr(0, 1));
}

bool take_all_of(text& rest, text set) {
    const std::size_t size = std::min(rest.find_first_not_of(set), rest.size());
    rest.remove_prefix(size);
    return size != 0;
}

/// `wanted` accepts only ASCII. Letters come back in lower case.
template <class Predicate>
std::string take_while(text& rest, Predicate wanted) {
    std::string taken;
    for (; !rest.empty() && wanted(rest.front()); rest.remove_prefix(1)) {
        taken += static_cast<char>(is_letter(rest.front()) ? rest.front() | 0x20U : rest.front());
    }
    return taken;
}

std::string take_word(text& rest) {
    take_all_of(rest, spaces);
    return take_while(rest, is_letter);
}

template <class Number>
std::optional<Number> number_in(std::string_view digits, int base) {
    Number number{};
    const char* end = digits.data() + digits.size();
    const auto result = std::from_chars(digits.data(), end, number, base);
    return result.ec == std::errc() && result.ptr == end ? std::optional(number) : std::nullopt;
}

entry for_byte(char byte) {
    return {std::string(1, byte), symbol_name(static_cast<std::byte>(byte)), {}};
}

/// A byte as 0x0A, \x0A, \n or a name such as "space".
std::optional<entry> take_spelled_byte(text& rest) {
    static constexpr std::array<std::pair<std::string_view, char>, 16> names = {{{"space", ' '},
                                                                                 {"sp", ' '},
                                                                                 {"blank", ' '},
                                                                                 {"newline", '\n'},
                                                                                 {"nl", '\n'},
                                                                                 {"lf", '\n'},
                                                                                 {"cr", '\r'},
                                                                                 {"tab", '\t'},
                                                                                 {"nul", '\0'},
                                                                                 {"\\n", '\n'},
                                                                                 {"\\r", '\r'},
                                                                                 {"\\t", '\t'},
                                                                                 {"\\0", '\0'},
                                                                                 {"\\\\", '\\'},
                                                                                 {"\\'", '\''},
                                                                                 {"\\\"", '"'}}};
    const auto is_letter_or_digit = [](char32_t next) { return is_letter(next) || is_digit(next); };
    text after = rest;
    std::string name;
    if (take(after, U"0x") || take(after, U"0X") || take(after, U"\\x")) {
        if (const auto value = number_in<std::uint8_t>(take_while(after, is_letter_or_digit), 16)) {
            rest = after;
            return for_byte(static_cast<char>(*value));
        }
    } else if (after.size() >= 2 && after[0] == '\\' && after[1] < 0x80) {
        name = {'\\', static_cast<char>(after[1])};
        after.remove_prefix(2);
    } else {
        name = take_while(after, is_letter);
    }
    for (const auto& [known, byte] : names) {
        if (name == known) {
            rest = after;
            return for_byte(byte);
        }
    }
    return std::nullopt;
}

std::optional<entry> take_character(text& rest) {
    if (rest.empty()) {
        return std::nullopt;
    }
    const char32_t character = rest.front();
    rest.remove_prefix(1);
    entry found{to_utf8(character), character_name(character), {}};
    // Some systems store a letter and its accents apart.
    for (int marks = 0; marks < 3 && !rest.empty() && is_combining_mark(rest.front()); ++marks) {
        found.symbol += to_utf8(rest.front());
        found.name += " " + character_name(rest.front());
        rest.remove_prefix(1);
    }
    return found;
}

std::optional<entry> take_symbol(text& rest) {
    for (const auto take_inside : {take_spelled_byte, take_character}) {
        text after = rest;
        if (take_one_of(after, quotes)) {
            if (auto symbol = take_inside(after); symbol && take_one_of(after, quotes)) {
                rest = after;
                return symbol;
            }
        }
    }
    auto symbol = take_spelled_byte(rest);
    return symbol ? symbol : take_character(rest);
}

bool take_separator(text& rest) {
    const bool spaced = take_all_of(rest, spaces);
    const bool marked =
        take(rest, U"->") || take(rest, U"=>") || take_one_of(rest, U":=,;|-\u2013\u2014\u2192");
    take_all_of(rest, spaces);
    return spaced || marked;
}

std::optional<entry> take_entry(text& rest) {
    take_all_of(rest, spaces);
    auto found = take_symbol(rest);
    if (!found || !take_separator(rest)) {
        return std::nullopt;
    }
    take_one_of(rest, quotes);
    found->bits = take_while(rest, is_bit);
    take_one_of(rest, quotes);
    take_all_of(rest, spaces);
    return found->bits.empty() ? std::nullopt : found;
}

/// Entries that a comma or semicolon sets apart.
std::vector<entry> entries_in(text rest) {
    std::vector<entry> entries;
    while (auto next = take_entry(rest)) {
        entries.push_back(std::move(*next));
        text tail = rest;
        while (take_all_of(tail, cell_borders) || take_all_of(tail, spaces)) {
        }
        if (tail.empty() || (tail.front() == '#' && !take_one_of(rest, U",;"))) {
            return entries;
        }
        if (tail.front() != '#' && !take_one_of(rest, U",;")) {
            break;
        }
    }
    return {};
}

bool is_heading_word(std::string_view word) {
    static constexpr std::array<std::string_view, 14> words = {
        "symbol", "symbols", "char",     "character", "letter", "byte",    "code",
        "codes",  "table",   "codeword", "codewords", "prefix", "huffman", "bits"};
    return std::ranges::find(words, word) != words.end();
}

}  // namespace

bool is_space(char32_t character) noexcept {
    return among(spaces, character);
}

bool is_filler(char32_t character) noexcept {
    return is_space(character) || among(cell_borders, character) || among(quotes, character);
}

bool is_comment(text line) noexcept {
    take_all_of(line, spaces);
    return line.starts_with(U"#") || line.starts_with(U"//") || line.starts_with(U"```");
}

bool is_decoration(text line) {
    while (!line.empty()) {
        if (!take_one_of(line, U"-=+:") &&
            !(is_filler(line.front()) && take(line, line.substr(0, 1))) &&
            !is_heading_word(take_while(line, is_letter))) {
            return false;
        }
    }
    return true;
}

bool is_block_label(text line) {
    if (take_word(line) != "block") {
        return false;
    }
    take_all_of(line, spaces);
    take_while(line, is_digit);
    take(line, U":");
    return std::ranges::all_of(line, is_filler) || is_comment(line);
}

std::optional<message_label> read_message_label(text line) {
    const auto is_label_word = [](std::string_view word) {
        return word == "message" || word == "bits" || word == "encoded" || word == "data";
    };
    take_one_of(line, quotes);
    if (!is_label_word(take_word(line))) {
        return std::nullopt;
    }
    if (text after = line; is_label_word(take_word(after))) {
        line = after;
    }
    message_label label;
    take_all_of(line, spaces);
    if (take(line, U"(")) {
        label.size = number_in<std::uint64_t>(take_while(line, is_digit), 10);
        if (!label.size || !take_word(line).starts_with("byte") || !take(line, U")")) {
            throw listing_fault("expected a size such as \"message (11 bytes):\"");
        }
    }
    take_separator(line);
    label.rest = line;
    return label;
}

bool has_only_bits(text line) noexcept {
    return std::ranges::all_of(line.substr(0, line.find('#')),
                               [](char32_t next) { return is_bit(next) || is_filler(next); });
}

std::vector<entry> read_entries(text line) {
    text rest = line;
    const bool indented = take_all_of(rest, spaces);
    std::vector<entry> entries = entries_in(rest);
    if (indented && !entries.empty() && among(U":=", rest.front())) {
        text after = rest.substr(1);
        take_all_of(after, spaces);
        if (is_bit(after.front())) {
            throw listing_fault("the symbol could be a space or " + entries.front().name +
                                "; put it in quotes");
        }
    }
    if (entries.empty() && take(rest, U"|")) {
        entries = entries_in(rest);
    }
    for (const entry& found : entries) {
        if (found.symbol.starts_with(to_utf8(not_a_character))) {
            throw listing_fault(
                "the symbol is not UTF-8; save the listing as UTF-8, or give the byte as in 0xE9");
        }
    }
    return entries;
}

}  // namespace huffstream::explain
