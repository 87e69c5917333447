#pragma once

#include <string>
#include <string_view>

namespace huffstream::hfsgrep {

/// The terminal's codes for each part of the output. An empty one leaves its part as it is.
struct palette {
    std::string selected_match;
    std::string context_match;
    std::string selected_line;
    std::string context_line;
    std::string file_name;
    std::string line_number;
    std::string offset;
    std::string separator;
    /// Whether `-v` swaps the two kinds of line.
    bool is_reversed = false;
    /// Whether each code also clears the rest of the line, so that a background ends with its text.
    bool erases = true;

    /// grep's, as GREP_COLOR and GREP_COLORS change them.
    static palette from_environment();

    void start(std::string& out, const std::string& colour) const;
    void paint(std::string& out, const std::string& colour, std::string_view text) const;
};

}  // namespace huffstream::hfsgrep
