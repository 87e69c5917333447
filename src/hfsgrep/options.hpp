#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <huffstream/time_range.hpp>

#include "common/numbers.hpp"
#include "pattern/parser.hpp"

namespace huffstream::hfsgrep {

enum class action : std::uint8_t { search, help, version };

/// What is printed for a file.
enum class report : std::uint8_t { lines, count, name_if_found, name_if_not_found, nothing };

struct name_rule {
    std::string glob;
    bool includes = false;
};

struct options {
    action task = action::search;
    std::vector<std::string> patterns;
    pattern_rules rules;
    bool inverts = false;
    std::optional<time_range> times;

    /// Empty for the working folder. "-" is standard input.
    std::vector<std::string> files;
    bool is_recursive = false;
    bool follows_links = false;
    std::vector<name_rule> file_rules;
    std::vector<name_rule> folder_rules;

    report prints = report::lines;
    std::uint64_t max_count = cli::largest_number;
    std::uint64_t before = 0;
    std::uint64_t after = 0;
    /// Nothing unless context was asked for.
    std::optional<std::string> group_separator;
    bool only_matching = false;
    bool numbers_lines = false;
    bool shows_offsets = false;
    /// By default, if there may be several.
    std::optional<bool> names_files;
    bool ends_names_with_zero = false;
    std::string input_label = "(standard input)";
    bool has_colours = false;
    bool flushes_lines = false;

    bool hides_file_errors = false;
    bool shows_stats = false;
    unsigned threads = 0;
};

/// Throws `failure`. It reads the files of `-f`.
options parse_command_line(std::span<const char* const> arguments);

std::string help_text();

}  // namespace huffstream::hfsgrep
