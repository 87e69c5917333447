#include "stamps/keys.hpp"

#include <array>

namespace huffstream::stamps {
namespace {

/// In lower case, and without punctuation.
constexpr auto time_keys = std::to_array<std::string_view>(
    {"t", "ts", "time", "timestamp", "date", "datetime", "asctime", "epoch", "epochsecond", "msec",
     "timems", "timemillis", "timeunixnano", "unixtime", "realtimetimestamp", "audit"});

constexpr bool is_key_letter(char letter) noexcept {
    return is_alphanumeric(letter) || letter == '_' || letter == '-';
}

/// Steps back over the quote, spaces and colour codes on either side of a key's colon.
std::size_t before_padding(const line_text& line, std::size_t end) noexcept {
    while (true) {
        if (const std::size_t colour = line.colour_before(end); colour != 0) {
            end -= colour;
        } else if (is_one_of(line[end - 1], "\"' \\\x1B")) {
            --end;
        } else {
            return end;
        }
    }
}

}  // namespace

key_meaning key_before(const line_text& line, std::size_t value) noexcept {
    const std::size_t sign = before_padding(line, value) - 1;
    if (!is_one_of(line[sign], ":=(")) {
        return key_meaning::none;
    }
    const std::size_t end = before_padding(line, sign);
    const std::string_view key = line.word_before<is_key_letter>(end);
    std::array<char, 32> letters{};
    if (key.size() > letters.size()) {
        return key_meaning::none;
    }
    std::size_t size = 0;
    for (const char letter : key) {
        letters[size] = to_lower(letter);
        size += is_alphanumeric(letter) ? 1U : 0U;
    }
    const std::string_view name(letters.data(), size);

    const std::size_t begin = end - key.size();
    const bool is_last_word = line[end] == '"' && line[begin - 1] == ' ';
    if (!is_last_word && std::find(time_keys.begin(), time_keys.end(), name) != time_keys.end()) {
        return key_meaning::the_time;
    }
    const auto has = [name](std::string_view part) { return name.find(part) != name.npos; };
    if (name.ends_with("time")) {
        return key_meaning::time_or_duration;
    }
    const bool names_time = has("timestamp") || has("epoch") || has("unix") || name == "created" ||
                            key.ends_with("_at") || key.ends_with("At") || key.ends_with("_ts");
    return names_time ? key_meaning::some_time : key_meaning::none;
}

}  // namespace huffstream::stamps
