#include "pattern/characters.hpp"

#include <algorithm>
#include <clocale>
#include <cstdlib>
#include <cstring>
#include <cwchar>
#include <map>
#include <mutex>

#include "common/failure.hpp"
#include "common/text.hpp"

namespace huffstream::hfsgrep {
namespace {

constexpr character_range surrogates = {0xD800, 0xDFFF};

char32_t to_upper(char32_t character) noexcept {
    return static_cast<char32_t>(std::towupper(static_cast<std::wint_t>(character)));
}

bool is_of_class(char32_t character, std::wctype_t kind) noexcept {
    return std::iswctype(static_cast<std::wint_t>(character), kind) != 0;
}

std::vector<character_range> merged(std::vector<character_range> ranges) {
    std::ranges::sort(ranges);
    std::vector<character_range> apart;
    for (const character_range& next : ranges) {
        if (!apart.empty() && next.first <= apart.back().second + 1) {
            apart.back().second = std::max(apart.back().second, next.second);
        } else {
            apart.push_back(next);
        }
    }
    return apart;
}

/// Each class is listed once, however many patterns and threads use it.
const std::vector<character_range>& members_of(std::wctype_t kind, char32_t last) {
    static std::mutex mutex;
    static std::map<std::pair<std::wctype_t, char32_t>, std::vector<character_range>> known;
    const std::lock_guard lock(mutex);
    const auto [entry, is_new] = known.try_emplace({kind, last});
    for (char32_t first = 0, end = 0; is_new && first <= last; first = end + 1) {
        for (end = first; end <= last && is_of_class(end, kind);) {
            ++end;
        }
        if (end != first) {
            entry->second.emplace_back(first, end - 1);
        }
    }
    return entry->second;
}

}  // namespace

encoding adopt_locale() {
    // NOLINTNEXTLINE(concurrency-mt-unsafe): no thread has started
    std::setlocale(LC_CTYPE, "");
    if (MB_CUR_MAX == 1) {
        return encoding::bytes;
    }
    wchar_t euro = 0;
    std::mbstate_t state{};
    if (std::mbrtowc(&euro, "\xE2\x82\xAC", 3, &state) != 3 || euro != 0x20AC) {
        throw cli::failure("the locale's encoding is not known; use a UTF-8 one, or LC_ALL=C");
    }
    return encoding::utf8;
}

char32_t take_character(std::string_view& text, encoding coding) noexcept {
    const auto first = static_cast<std::uint8_t>(text.front());
    if (first <= last_ascii || coding == encoding::bytes) {
        text.remove_prefix(1);
        return first;
    }
    const auto found = cli::first_character(text);
    text.remove_prefix(found ? found->size : 1);
    return found ? found->code : stray_byte(first);
}

void append_utf8(std::string& text, char32_t character) {
    if (character <= last_ascii) {
        text += static_cast<char>(character);
        return;
    }
    unsigned more = character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
    text += static_cast<char>(0xFF80U >> more | character >> 6 * more);
    while (more-- != 0) {
        text += static_cast<char>(0x80 | (character >> 6 * more & 0x3F));
    }
}

bool is_ascii(std::string_view text) noexcept {
    std::uint64_t seen = 0;
    for (std::uint64_t word = 0; text.size() >= sizeof word; text.remove_prefix(sizeof word)) {
        std::memcpy(&word, text.data(), sizeof word);
        seen |= word;
    }
    for (const char byte : text) {
        seen |= static_cast<std::uint8_t>(byte);
    }
    return (seen & 0x8080808080808080) == 0;
}

bool is_valid_utf8(std::string_view text) noexcept {
    while (!text.empty()) {
        if (is_stray_byte(take_character(text, encoding::utf8))) {
            return false;
        }
    }
    return true;
}

bool is_word_character(char32_t character, encoding coding) noexcept {
    return character == '_' || ((character <= last_ascii || coding == encoding::utf8) &&
                                std::iswalnum(static_cast<std::wint_t>(character)) != 0);
}

std::u32string in_any_case(char32_t character, encoding coding) {
    // Letters that have a capital, but are not that capital's small form: the dotless i, the long
    // s, the final sigma and their like. Unicode has none beyond these blocks.
    static const std::u32string second_forms = [] {
        constexpr character_range blocks[] = {
            {0xB5, 0x1FF}, {0x345, 0x3FF}, {0x1C80, 0x1C88}, {0x1E9B, 0x1E9B}, {0x1FBE, 0x1FBE}};
        std::u32string found;
        for (const auto& [first, last] : blocks) {
            for (char32_t each = first; each <= last; ++each) {
                const char32_t capital = to_upper(each);
                if (capital != each && std::towlower(static_cast<std::wint_t>(capital)) !=
                                           static_cast<std::wint_t>(each)) {
                    found += each;
                }
            }
        }
        return found;
    }();
    std::u32string forms(1, character);
    if (character > last_ascii && coding == encoding::bytes) {
        return forms;
    }
    const char32_t capital = to_upper(character);
    const auto add = [&](char32_t form) {
        if (forms.find(form) == std::u32string::npos && to_upper(form) == capital) {
            forms += form;
        }
    };
    add(capital);
    add(static_cast<char32_t>(std::towlower(static_cast<std::wint_t>(capital))));
    if (coding == encoding::utf8) {
        std::ranges::for_each(second_forms, add);
    }
    return forms;
}

std::vector<character_range> character_set::members(char32_t last, encoding coding) const {
    std::vector<character_range> listed = ranges;
    for (const std::wctype_t kind : classes) {
        const auto& more = members_of(kind, coding == encoding::bytes ? last_ascii : last);
        listed.insert(listed.end(), more.begin(), more.end());
    }
    if (is_negated) {
        listed.insert(listed.end(), {surrogates, {last_character + 1, last_character + 1}});
    }
    std::vector<character_range> result;
    char32_t next = 0;
    for (const character_range& range : merged(std::move(listed))) {
        const char32_t first = is_negated ? std::exchange(next, range.second + 1) : range.first;
        const char32_t end = std::min(is_negated ? range.first : range.second + 1, last + 1);
        if (first < end) {
            result.emplace_back(first, end - 1);
        }
    }
    return result;
}

bool character_set::may_exceed_ascii() const {
    const auto is_digits = [](std::wctype_t kind) {
        return kind == std::wctype("digit") || kind == std::wctype("xdigit");
    };
    return is_negated || !std::ranges::all_of(classes, is_digits) ||
           std::ranges::any_of(ranges, [](const auto& range) { return range.second > last_ascii; });
}

}  // namespace huffstream::hfsgrep
