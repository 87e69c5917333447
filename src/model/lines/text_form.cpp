#include "model/lines/text_form.hpp"

#include <algorithm>
#include <array>
#include <string_view>

#include "model/lines/digits.hpp"

namespace huffstream::model::lines {
namespace {

constexpr std::size_t probe_count = 8;
/// Not all need be text, because a crash leaves a run of zeros in a log.
constexpr std::size_t min_text_probes = 6;

/// Escape does not count, because logs have colours.
bool is_control(std::uint8_t byte) {
    return byte < '\t' || (byte > '\r' && byte < '\x1B');
}

/// `probe` starts at an even byte.
bool is_text(byte_view probe, characters units) {
    if (units == characters::bytes) {
        // Random bytes would have about 11 control bytes in a probe.
        constexpr std::ptrdiff_t max_controls = 3;
        return std::ranges::count_if(probe, is_control) <= max_controls;
    }
    // In other scripts a byte may be anything, but a line's time and punctuation are still ASCII.
    constexpr std::size_t min_ascii = 6;
    constexpr std::size_t max_own_controls = 10;
    const std::size_t own = units == characters::at_even_bytes ? 0 : 1;
    std::size_t ascii = 0;
    std::size_t controls = 0;
    for (std::size_t at = 0; at < probe.size(); at += 2) {
        const std::uint8_t low = probe[at + own];
        controls += is_control(low) ? 1U : 0U;
        ascii += probe[at + 1 - own] == 0 && !is_control(low) && low < 128 ? 1U : 0U;
    }
    return ascii >= min_ascii && controls <= max_own_controls;
}

/// Whether the first line that starts in `text` has two words of three letters and then a number,
/// within its first few characters.
bool has_date_in_words(byte_view text, std::size_t unit_size) {
    constexpr std::string_view shape = "aaa aaa ";
    const std::size_t line = find_byte(text, 0, '\n') + unit_size;
    const auto at = [&](std::size_t place) {
        const std::size_t byte = line + place * unit_size;
        return byte < text.size() ? text[byte] : std::uint8_t{0};
    };
    for (std::size_t indent = 0; indent <= max_date_indent; ++indent) {
        std::size_t place = indent;
        const bool fits = std::ranges::all_of(shape, [&](char wanted) {
            const std::uint8_t found = at(place++);
            return wanted == 'a' ? is_letter(found) : found == ' ';
        });
        if (fits && (is_digit(at(place)) || is_digit(at(place + 1)))) {
            return true;
        }
    }
    return false;
}

}  // namespace

text_form text_form::from(std::size_t offset) const {
    if (units == characters::bytes || offset % 2 == 0) {
        return *this;
    }
    return {
        units == characters::at_even_bytes ? characters::at_odd_bytes : characters::at_even_bytes,
        has_dates_in_words};
}

std::optional<text_form> form_of(byte_view block) {
    constexpr std::size_t longest_probed_line = 1024;
    for (const characters units :
         {characters::bytes, characters::at_even_bytes, characters::at_odd_bytes}) {
        std::size_t text_probes = 0;
        std::size_t dates = 0;
        for (std::size_t i = 0; i < probe_count; ++i) {
            const byte_view rest =
                block.subspan((block.size() - min_probed_size) * i / (probe_count - 1) / 2 * 2);
            text_probes += is_text(rest.first(min_probed_size), units) ? 1U : 0U;
            dates += has_date_in_words(rest.first(std::min(rest.size(), longest_probed_line)),
                                       text_form{units}.unit_size())
                         ? 1U
                         : 0U;
        }
        if (text_probes >= min_text_probes) {
            return text_form{units, 2 * dates >= probe_count};
        }
    }
    return std::nullopt;
}

}  // namespace huffstream::model::lines
