#include "options.hpp"

#include <array>
#include <cstdlib>
#include <stdexcept>

#include <huffstream/platform/terminal.hpp>

#include "common/command_line.hpp"
#include "common/text.hpp"
#include "common/time_options.hpp"

namespace huffstream::hfsgrep {
namespace {

using text = std::string_view;

struct request : options {
    bool has_patterns = false;
    std::optional<syntax> form;
    cli::time_options given_times;
    bool counts = false;
    bool is_quiet = false;
    std::optional<std::uint64_t> given_before;
    std::optional<std::uint64_t> given_after;
    std::optional<std::uint64_t> given_context;
    std::optional<std::string> separator = "--";
};

/// Each line is a pattern, also an empty last one.
void add_patterns(request& r, text lines) {
    r.has_patterns = true;
    for (std::size_t start = 0, end = 0; start <= lines.size(); start = end + 1) {
        end = std::min(lines.find('\n', start), lines.size());
        r.patterns.emplace_back(lines.substr(start, end - start));
    }
}

void read_patterns(request& r, text path) {
    std::string lines;
    cli::naming(cli::printable(path), [&] {
        const platform::descriptor file = path == "-"
                                              ? platform::duplicate(platform::standard_input)
                                              : platform::open_for_reading(std::string(path));
        std::array<char, 16384> room{};
        while (const std::size_t size =
                   platform::read_some(file.get(), std::as_writable_bytes(std::span(room)))) {
            lines.append(room.data(), size);
        }
    });
    r.has_patterns = true;
    if (!lines.empty()) {
        add_patterns(r, text(lines).substr(0, lines.size() - (lines.ends_with('\n') ? 1 : 0)));
    }
}

template <syntax Form>
void set_syntax(request& r, text /*value*/) {
    if (r.form.value_or(Form) != Form) {
        throw cli::failure("-E, -F and -G cannot be used together");
    }
    r.form = Form;
}

template <auto Flag>
void turn_on(request& r, text /*value*/) {
    r.*Flag = true;
}

void set_colours(request& r, text when) {
    if (when.empty() || when == "auto" || when == "tty" || when == "if-tty") {
        // NOLINTNEXTLINE(concurrency-mt-unsafe): no thread has started
        const char* const terminal = std::getenv("TERM");
        r.has_colours = platform::is_terminal(platform::standard_output) && terminal != nullptr &&
                        text(terminal) != "dumb";
    } else if (when == "always" || when == "yes" || when == "force") {
        r.has_colours = true;
    } else if (when == "never" || when == "no" || when == "none") {
        r.has_colours = false;
    } else {
        throw std::invalid_argument("expected always, never or auto");
    }
}

/// As in grep, one that is too large means no limit.
std::uint64_t parse_lines(text value) {
    if (value.empty() || value.find_first_not_of("0123456789") != text::npos) {
        throw std::invalid_argument("expected a number of lines");
    }
    constexpr std::uint64_t no_limit = cli::largest_number / 2;
    return std::min(cli::to_number(value).value_or(no_limit), no_limit);
}

void set_max_count(request& r, text value) {
    const bool is_negative = value.starts_with('-') && parse_lines(value.substr(1)) != 0;
    r.max_count = is_negative ? cli::largest_number : parse_lines(value);
}

void exclude_folder(request& r, text glob) {
    r.folder_rules.push_back({std::string(glob.substr(0, glob.find_last_not_of('/') + 1)), false});
}

void refuse(request& /*r*/, text /*value*/) {
    throw cli::failure("-P and -z are not supported; use hfscat FILE | grep -a");
}

void ignore(request& /*r*/, text /*value*/) {}

// clang-format off
constexpr auto table = std::to_array<cli::option<request>>({
    {"Patterns", 'G', "basic-regexp", "", "basic regular expressions; the default", set_syntax<syntax::basic>},
    {"", 'E', "extended-regexp", "", "extended regular expressions", set_syntax<syntax::extended>},
    {"", 'F', "fixed-strings", "", "strings", set_syntax<syntax::fixed>},
    {"", 'P', "perl-regexp", "", "", refuse},
    {"", 'z', "null-data", "", "", refuse},
    {"", 'e', "regexp", "PATTERN", "a pattern; may be repeated", add_patterns},
    {"", 'f', "file", "FILE", "a pattern from each line of FILE", read_patterns},
    {"", 'i', "ignore-case", "", "ignore case",
     [](request& r, text) { r.rules.ignores_case = true; }},
    {"", 0, "no-ignore-case", "", "do not; the default",
     [](request& r, text) { r.rules.ignores_case = false; }},
    {"", 'w', "word-regexp", "", "match whole words only",
     [](request& r, text) { r.rules.whole_words = true; }},
    {"", 'x', "line-regexp", "", "match whole lines only",
     [](request& r, text) { r.rules.whole_lines = true; }},
    {"", 'v', "invert-match", "", "select the lines that do not match", turn_on<&request::inverts>},

    {"Times", 0, "since", "TIME", "search the lines from TIME on: 2026-12-21, 10:30, -2h",
     [](request& r, text value) { r.given_times.since = value; }},
    {"", 0, "until", "TIME", "search the lines before TIME",
     [](request& r, text value) { r.given_times.until = value; }},
    {"", 0, "time-format", "FORMAT", "how the log writes its times, as for strptime",
     [](request& r, text value) { r.given_times.format = value; }},

    {"Files", 'r', "recursive", "", "search folders, or else the working one", turn_on<&request::is_recursive>},
    {"", 'R', "dereference-recursive", "", "the same, following symbolic links",
     [](request& r, text) { r.is_recursive = r.follows_links = true; }},
    {"", 0, "include", "GLOB", "search only the files that match",
     [](request& r, text glob) { r.file_rules.push_back({std::string(glob), true}); }},
    {"", 0, "exclude", "GLOB", "leave out the files that match",
     [](request& r, text glob) { r.file_rules.push_back({std::string(glob), false}); }},
    {"", 0, "exclude-dir", "GLOB", "leave out the folders that match", exclude_folder},
    {"", 'a', "text", "", "ignored: every file is searched as text", ignore},
    {"", 0, "threads", "N", "use up to N threads; 0, the default: as many as fit",
     [](request& r, text value) { r.threads = cli::parse_thread_count(value); }},

    {"Output", 'c', "count", "", "print each file's number of selected lines", turn_on<&request::counts>},
    {"", 'l', "files-with-matches", "", "print the names of the files that have one",
     [](request& r, text) { r.prints = report::name_if_found; }},
    {"", 'L', "files-without-match", "", "print the names of those that have none",
     [](request& r, text) { r.prints = report::name_if_not_found; }},
    {"", 'q', "quiet", "", "print nothing, and stop at the first; also --silent", turn_on<&request::is_quiet>},
    {"", 0, "silent", "", "", turn_on<&request::is_quiet>},
    {"", 'm', "max-count", "N", "stop after N selected lines in each file", set_max_count},
    {"", 'o', "only-matching", "", "print only the matches, each on a line", turn_on<&request::only_matching>},
    {"", 'n', "line-number", "", "print each line's number", turn_on<&request::numbers_lines>},
    {"", 'b', "byte-offset", "", "print each line's offset in the plain text", turn_on<&request::shows_offsets>},
    {"", 'H', "with-filename", "", "print each line's file", turn_on<&request::names_files>},
    {"", 'h', "no-filename", "", "do not, even with several",
     [](request& r, text) { r.names_files = false; }},
    {"", 'Z', "null", "", "print a zero byte after a file's name", turn_on<&request::ends_names_with_zero>},
    {"", 0, "label", "NAME", "the name for standard input",
     [](request& r, text name) { r.input_label = name; }},
    {"", 0, "color", "[=WHEN]", "colour the output: always, never or auto", set_colours},
    {"", 0, "colour", "[=WHEN]", "", set_colours},
    {"", 0, "line-buffered", "", "write each line at once", turn_on<&request::flushes_lines>},

    {"Context", 'A', "after-context", "N", "print N lines after each selected one",
     [](request& r, text value) { r.given_after = parse_lines(value); }},
    {"", 'B', "before-context", "N", "print N lines before it",
     [](request& r, text value) { r.given_before = parse_lines(value); }},
    {"", 'C', "context", "N", "both; also -N",
     [](request& r, text value) { r.given_context = parse_lines(value); }},
    {"", 0, "group-separator", "TEXT", "the line between groups, in place of --",
     [](request& r, text value) { r.separator = value; }},
    {"", 0, "no-group-separator", "", "print none",
     [](request& r, text) { r.separator.reset(); }},

    {"Messages", 's', "no-messages", "", "say nothing of files that cannot be read", turn_on<&request::hides_file_errors>},
    {"", 0, "stats", "", "say how many frames were decoded and passed over", turn_on<&request::shows_stats>},
    {"", 0, "help", "", "print this help",
     [](request& r, text) { r.task = action::help; }},
    {"", 'V', "version", "", "print the version and the kernel in use",
     [](request& r, text) { r.task = action::version; }},
});
// clang-format on

constexpr text introduction = R"(Usage: hfsgrep [OPTION]... PATTERN [FILE]...
Search archives as grep -a searches their contents. It also reads plain files,
and those of gzip, zstd, xz, bzip2 and lz4. With no FILE, or -, it reads
standard input.
)";

constexpr text closing = R"(
The exit status is 0 if a line is selected, 1 if none is, and 2 after an error.

Examples:
  hfsgrep -n timeout app.hfs
  hfsgrep -ri -C2 'out of memory' /var/log
)";

/// The table's options, and after them the digits of `-N`.
std::vector<cli::option_form> forms_with_digits() {
    std::vector<cli::option_form> forms = cli::forms_of(table);
    for (char digit = '0'; digit <= '9'; ++digit) {
        forms.push_back({"", digit, "", "", ""});
    }
    return forms;
}

void settle(request& r) {
    if (!r.has_patterns) {
        if (r.files.empty()) {
            throw cli::failure("give a pattern, as in: hfsgrep timeout app.hfs; see --help");
        }
        add_patterns(r, r.files.front());
        r.files.erase(r.files.begin());
    }
    if (r.files.empty() && !r.is_recursive) {
        r.files.emplace_back("-");
    }
    if (r.files.size() > 1 && !r.names_files) {
        r.names_files = true;
    }
    r.times = cli::time_range_of(r.given_times);
    r.rules.form = r.form.value_or(syntax::basic);
    if (r.is_quiet) {
        r.prints = report::nothing;
    } else if (r.counts && r.prints == report::lines) {
        r.prints = report::count;
    }
    if (r.prints == report::lines && (r.given_before || r.given_after || r.given_context)) {
        r.before = r.given_before.value_or(r.given_context.value_or(0));
        r.after = r.given_after.value_or(r.given_context.value_or(0));
        r.group_separator = r.separator;
    }
    r.flushes_lines = r.flushes_lines || platform::is_terminal(platform::standard_output);
}

}  // namespace

options parse_command_line(std::span<const char* const> arguments) {
    request result;
    cli::argument_reader reader(forms_with_digits(), arguments.subspan(arguments.empty() ? 0 : 1));
    reader.allow_empty_values();
    std::string digits;
    const char* argument_of_digits = nullptr;
    while (const auto item = reader.next()) {
        const char* const previous = std::exchange(argument_of_digits, nullptr);
        if (!item->row) {
            result.files.emplace_back(item->value);
        } else if (*item->row < table.size()) {
            cli::apply_option(table, *item, result);
        } else {
            argument_of_digits = item->argument.data();
            digits.resize(argument_of_digits == previous ? digits.size() : 0);
            digits += std::to_string(*item->row - table.size());
            result.given_context = parse_lines(digits);
        }
        if (result.task != action::search) {
            return static_cast<const options&>(result);
        }
    }
    settle(result);
    return static_cast<options&&>(result);
}

std::string help_text() {
    return std::string(introduction)
        .append(cli::options_help(cli::forms_of(table)))
        .append(closing);
}

}  // namespace huffstream::hfsgrep
