#include "options.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "common/command_line.hpp"
#include "common/numbers.hpp"
#include "common/text.hpp"

namespace huffstream::hfslog {
namespace {

using text = std::string_view;

struct request : options {
    bool rotates = false;
    bool limits_files = false;
};

template <int Level>
void set_level(request& r, text /*value*/) {
    r.log.level(Level);
}

void set_rotation(request& r, text value) {
    r.rotates = true;
    if (value == "hourly" || value == "daily") {
        r.log.rotate_every(value == "hourly" ? rotation_period::hourly : rotation_period::daily);
    } else if (const auto size = cli::to_size(value); size && *size >= 1024) {
        r.log.rotate_at(*size);
    } else {
        throw std::invalid_argument("expected hourly, daily, or a size from 1K up, such as 100M");
    }
}

void set_max_files(request& r, text value) {
    const auto count = cli::to_number(value);
    if (!count || *count == 0) {
        throw std::invalid_argument("expected a whole number from 1 up");
    }
    r.limits_files = true;
    r.log.max_files(*count);
}

// clang-format off
constexpr auto table = std::to_array<cli::option<request>>({
    {"Compression", '1', "fast", "", "plain Huffman coding: the fastest", set_level<1>},
    {"", '2', "", "", "", set_level<2>},
    {"", '3', "", "", "", set_level<3>},
    {"", '4', "", "", "", set_level<4>},
    {"", '5', "", "", "", set_level<5>},
    {"", '6', "", "", "", set_level<6>},
    {"", '7', "", "", "", set_level<7>},
    {"", '8', "", "", "", set_level<8>},
    {"", '9', "best", "", "the smallest; -2 to -8 lie between, -6 is the default", set_level<9>},
    {"", 'T', "threads", "N", "use up to N threads (default 2); 0: as many as fit",
     [](request& r, text value) { r.log.threads(cli::parse_thread_count(value)); }},
    {"", 0, "no-compact", "", "only ever add to the file",
     [](request& r, text) { r.log.compact(false); }},

    {"Timing", 0, "flush-timeout", "MS", "longest wait until a line is in the file (1000)",
     [](request& r, text value) { r.log.flush_timeout(cli::parse_milliseconds(value)); }},
    {"", 0, "sync-interval", "MS", "longest wait until it is on the disk (5000)",
     [](request& r, text value) { r.log.sync_interval(cli::parse_milliseconds(value)); }},
    {"", 0, "stop-timeout", "MS", "how long to read on after SIGTERM or SIGINT (30000)",
     [](request& r, text value) { r.stop_timeout = cli::parse_milliseconds(value); }},

    {"Rotation", 0, "rotate", "WHEN", "hourly, daily (UTC), or at a size such as 100M", set_rotation},
    {"", 0, "max-files", "N", "remove all but the newest N rotated archives", set_max_files},

    {"Messages", 'q', "quiet", "", "print warnings and errors only",
     [](request& r, text) { r.is_quiet = true; }},
    {"", 'h', "help", "", "print this help",
     [](request& r, text) { r.task = action::help; }},
    {"", 'V', "version", "", "print the version and the kernel in use",
     [](request& r, text) { r.task = action::version; }},
});
// clang-format on

constexpr text introduction = R"(Usage: PROGRAM | hfslog [OPTION]... FILE
Keep a program's output in the archive FILE, which is created if need be.
Lines reach the file within a second, and are later packed as tightly as a
finished log. It outlasts a full disk, rotation and the program's shutdown.
)";

constexpr text closing = R"(
Rotation renames app.hfs to app.YYYYMMDD-HHMMSS.hfs. A period and a size may
both be given. SIGHUP reopens FILE. The exit status is 0 if every line was
stored, and 1 otherwise.

Examples:
  app 2>&1 | hfslog app.hfs
  app 2>&1 | hfslog --rotate daily --max-files 30 app.hfs
  huffstream --tail 20 -F app.hfs           watch it
)";

}  // namespace

options parse_command_line(std::span<const char* const> arguments) {
    request result;
    cli::argument_reader reader(cli::forms_of(table), arguments.subspan(arguments.empty() ? 0 : 1));
    while (const auto item = reader.next()) {
        if (item->row) {
            cli::refuse_long_level(item->argument);
            cli::apply_option(table, *item, result);
        } else if (!result.file.empty()) {
            throw cli::failure("one archive is enough; the log comes from standard input");
        } else if (item->value.empty() || item->value == "-") {
            throw cli::failure(cli::in_quotes(item->value) + " is no file's name");
        } else {
            result.file = item->value;
        }
        if (result.task != action::keep_log) {
            return static_cast<const options&>(result);
        }
    }
    if (result.file.empty()) {
        throw cli::failure("name the archive, as in: app | hfslog app.hfs");
    }
    if (result.limits_files && !result.rotates) {
        throw cli::failure("--max-files goes with --rotate");
    }
    return static_cast<const options&>(result);
}

std::string help_text() {
    return std::string(introduction)
        .append(cli::options_help(cli::forms_of(table)))
        .append(closing);
}

}  // namespace huffstream::hfslog
