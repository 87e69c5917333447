#include "options/table.hpp"

#include <array>

#include "common/numbers.hpp"
#include "options/values.hpp"

namespace huffstream::cli {
namespace {

using text = std::string_view;

void choose(request& r, operation task, text option) {
    if (!r.task_option.empty() && r.task_option != option) {
        throw conflict(r.task_option, option);
    }
    r.task = task;
    r.task_option = option;
}

template <int Level>
void set_level(request& r, text /*value*/) {
    r.level = Level;
    r.has_level = true;
}

void decompress(request& r, text /*value*/) {
    r.reads_archives = true;
}

void to_standard_output(request& r, text /*value*/) {
    r.to_standard_output = true;
}

// clang-format off
constexpr auto table = std::to_array<option<request>>({
    {"Operation", 'z', "compress", "", "compress (the default)",
     [](request& r, text) { r.reads_archives = false; }},
    {"", 'd', "decompress", "", "decompress; also --uncompress", decompress},
    {"", 0, "uncompress", "", "", decompress},
    {"", 't', "test", "", "verify archives, writing nothing",
     [](request& r, text) { choose(r, operation::test, "--test"); }},
    {"", 'l', "list", "", "list archives; with -v, every frame",
     [](request& r, text) { choose(r, operation::list, "--list"); }},
    {"", 0, "json", "", "with -l, list as JSON",
     [](request& r, text) { r.json = true; }},
    {"", 0, "repack", "", "recode archives in place, at -6 or the level given",
     [](request& r, text) { choose(r, operation::repack, "--repack"); }},

    {"Files", 'c', "stdout", "", "write to standard output; also --to-stdout", to_standard_output},
    {"", 0, "to-stdout", "", "", to_standard_output},
    {"", 'o', "output", "FILE", "write to FILE",
     [](request& r, text value) { r.output = value; }},
    {"", 0, "output-dir", "DIR", "put the outputs in DIR; with -r, mirror the folders",
     [](request& r, text value) { r.output_dir = value; }},
    {"", 'S', "suffix", "SUFFIX", "name archives with SUFFIX instead of .hfs",
     [](request& r, text value) { r.suffix = parse_suffix(value); }},
    {"", 'r', "recursive", "", "walk folders",
     [](request& r, text) { r.recursive = true; }},
    {"", 'k', "keep", "", "keep each source (the default)",
     [](request& r, text) { r.remove_source = false; }},
    {"", 0, "rm", "", "remove each source once its output is safe on disk",
     [](request& r, text) { r.remove_source = true; }},
    {"", 'f', "force", "", "overwrite; allow a terminal; -dcf passes plain data",
     [](request& r, text) { r.force = true; }},
    {"", 'n', "no-name", "", "ignored: no name or time is ever stored",
     [](request&, text) {}},

    {"Compression", '1', "fast", "", "plain Huffman coding: the fastest (the default)", set_level<1>},
    {"", '2', "", "", "", set_level<2>},
    {"", '3', "", "", "", set_level<3>},
    {"", '4', "", "", "", set_level<4>},
    {"", '5', "", "", "", set_level<5>},
    {"", '6', "", "", "", set_level<6>},
    {"", '7', "", "", "", set_level<7>},
    {"", '8', "", "", "", set_level<8>},
    {"", '9', "best", "", "the smallest; -2 to -8 lie between, -6 suits logs", set_level<9>},
    {"", 'B', "block-size", "SIZE", "most plain bytes in a frame, 1K to 16M",
     [](request& r, text value) { r.block_size = parse_block_size(value); }},
    {"", 'T', "threads", "N", "use up to N threads; 0 (default): as many as fit",
     [](request& r, text value) { r.threads = parse_thread_count(value); }},

    {"Live logs", 0, "flush-timeout", "MS", "write every byte within MS milliseconds",
     [](request& r, text value) { r.flush_timeout = parse_milliseconds(value); }},
    {"", 0, "append", "", "add to the archive -o FILE, flushing every second",
     [](request& r, text) { r.append = true; }},

    {"Parts of an archive (these imply -dc unless -o is given)",
     0, "bytes", "A:B", "print bytes A up to, not including, B, from 0",
     [](request& r, text value) {
         choose(r, operation::extract, "--bytes");
         r.selection = parse_byte_range(value);
     }},
    {"", 0, "lines", "A:B", "print lines A to B inclusive, from 1",
     [](request& r, text value) {
         choose(r, operation::extract, "--lines");
         r.selection = parse_line_range(value);
     }},
    {"", 0, "tail", "N", "print the last N lines",
     [](request& r, text value) {
         choose(r, operation::extract, "--tail");
         r.selection = last_lines{parse_count(value)};
     }},
    {"", 0, "since", "TIME", "print the lines from TIME on: 2026-12-21, 10:30, -2h",
     [](request& r, text value) { r.given_times.since = value; }},
    {"", 0, "until", "TIME", "print the lines before TIME",
     [](request& r, text value) { r.given_times.until = value; }},
    {"", 0, "time-format", "FORMAT", "how the log writes its times, as for strptime",
     [](request& r, text value) { r.given_times.format = value; }},
    {"", 0, "follow", "", "keep printing as the archive grows",
     [](request& r, text) { r.follow = true; }},
    {"", 'F', "follow-name", "", "the same by name, across rotation and truncation",
     [](request& r, text) { r.follow = r.follows_name = true; }},
    {"", 0, "part", "K/N", "print the K-th of N parts, in whole lines",
     [](request& r, text value) {
         choose(r, operation::extract, "--part");
         r.selection = parse_part(value);
     }},
    {"", 0, "recover", "", "print every intact frame and name each gap",
     [](request& r, text) { choose(r, operation::recover, "--recover"); }},

    {"The code", 0, "explain", "[=FORM]", "show each block's code: table, tree, dot or bits",
     [](request& r, text value) {
         choose(r, operation::explain, "--explain");
         r.style = parse_style(value);
     }},
    {"", 0, "from-bits", "", "turn the output of --explain=bits back into data",
     [](request& r, text) { choose(r, operation::from_bits, "--from-bits"); }},

    {"Messages", 'q', "quiet", "", "print errors only",
     [](request& r, text) { r.talk = verbosity::quiet; }},
    {"", 'v', "verbose", "", "print a summary of each file",
     [](request& r, text) { r.talk = verbosity::verbose; }},
    {"", 0, "progress", "", "show progress from the start, terminal or not",
     [](request& r, text) { r.progress = true; }},
    {"", 0, "no-progress", "", "never show progress",
     [](request& r, text) { r.progress = false; }},
    {"", 'h', "help", "", "print this help",
     [](request& r, text) { r.task = operation::help; }},
    {"", 'V', "version", "", "print the version and the kernel in use",
     [](request& r, text) { r.task = operation::version; }},
});
// clang-format on

constexpr text introduction = R"(Usage: huffstream [OPTION]... [FILE]...
Compress each FILE to FILE.hfs, or restore it with -d. Sources are kept.
With no FILE, or when FILE is -, filter standard input to standard output.
)";

constexpr text closing = R"(
Sizes take K, M or G (or KiB, MiB, GiB). Either end of A:B may be left out.
hfscat is huffstream -dcf, and unhuffstream is huffstream -d.
The exit status is 0 on success and 1 on any error.

Examples:
  huffstream app.log                        make app.log.hfs, at top speed
  huffstream -6 --rm app.log                make it small, then remove app.log
  huffstream -d app.log.hfs                 restore app.log
  app | hfslog app.hfs                      keep a live log compressed
  huffstream --tail 20 -F app.hfs           watch it
  tar -I huffstream -cf logs.tar.hfs logs   archive a folder
)";

}  // namespace

std::span<const option<request>> option_table() {
    return table;
}

std::string help_text() {
    return std::string(introduction).append(options_help(forms_of(table))).append(closing);
}

}  // namespace huffstream::cli
