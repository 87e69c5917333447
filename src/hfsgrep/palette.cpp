#include "palette.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <utility>

namespace huffstream::hfsgrep {
namespace {

std::string_view variable(const char* name) {
    // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing changes the environment
    const char* const value = std::getenv(name);
    return value != nullptr ? value : "";
}

bool is_colour(std::string_view code) {
    return code.find_first_not_of("0123456789;") == std::string_view::npos;
}

constexpr auto settings = std::to_array<std::pair<std::string_view, std::string palette::*>>({
    {"mt", &palette::selected_match},
    {"mt", &palette::context_match},
    {"ms", &palette::selected_match},
    {"mc", &palette::context_match},
    {"sl", &palette::selected_line},
    {"cx", &palette::context_line},
    {"fn", &palette::file_name},
    {"ln", &palette::line_number},
    {"bn", &palette::offset},
    {"se", &palette::separator},
});

}  // namespace

palette palette::from_environment() {
    palette colours{"01;31", "01;31", "", "", "35", "32", "32", "36"};
    if (const std::string_view match = variable("GREP_COLOR"); !match.empty() && is_colour(match)) {
        colours.selected_match = colours.context_match = match;
    }
    for (std::string_view rest = variable("GREP_COLORS"); !rest.empty();) {
        const std::string_view entry = rest.substr(0, rest.find(':'));
        rest.remove_prefix(std::min(rest.size(), entry.size() + 1));
        const std::string_view name = entry.substr(0, entry.find('='));
        const std::string_view code = entry.substr(std::min(entry.size(), name.size() + 1));
        if (!is_colour(code)) {
            break;  // so that the variable cannot send the terminal anything else
        }
        colours.is_reversed = colours.is_reversed || name == "rv";
        colours.erases = colours.erases && name != "ne";
        for (const auto& [key, part] : settings) {
            if (key == name && name != entry) {
                colours.*part = code;
            }
        }
    }
    return colours;
}

void palette::start(std::string& out, const std::string& colour) const {
    if (!colour.empty()) {
        out.append("\x1B[").append(colour).append(erases ? "m\x1B[K" : "m");
    }
}

void palette::paint(std::string& out, const std::string& colour, std::string_view text) const {
    start(out, colour);
    out += text;
    if (!colour.empty()) {
        out += erases ? "\x1B[m\x1B[K" : "\x1B[m";
    }
}

}  // namespace huffstream::hfsgrep
