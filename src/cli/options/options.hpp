#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <huffstream/extract.hpp>
#include <huffstream/time_range.hpp>

#include "common/archive_signs.hpp"
#include "explain/explain.hpp"

namespace huffstream::cli {

enum class operation {
    compress,
    decompress,
    test,
    list,
    extract,
    recover,
    repack,
    explain,
    from_bits,
    help,
    version,
};

enum class verbosity { quiet, normal, verbose };

/// A checked command line.
struct options {
    operation task = operation::compress;
    /// Never empty; "-" is standard input.
    std::vector<std::string> files;

    /// "-" is standard output. Without one, each output is named after its input.
    std::optional<std::string> output;
    /// Where those go, if not beside their inputs.
    std::optional<std::string> output_dir;
    std::string suffix{default_suffix};
    bool recursive = false;
    bool remove_source = false;
    bool force = false;

    int level = 1;
    std::size_t block_size = 0;
    unsigned threads = 0;
    std::optional<std::chrono::milliseconds> flush_timeout;
    bool append = false;

    verbosity talk = verbosity::normal;
    /// Unset, the bar shows when it would not be in the way.
    std::optional<bool> progress;
    bool json = false;

    huffstream::selection selection;
    std::optional<time_range> times;
    bool follow = false;
    bool follows_name = false;
    explain::style style = explain::style::table;

    /// Whether the inputs are archives.
    bool reads_archives = false;

    /// Whether the library opens the files that are followed, each on a thread of its own.
    [[nodiscard]] bool follows_by_path() const noexcept {
        return follows_name || (follow && files.size() > 1);
    }

    /// Whether a heading names each file, as in tail's output.
    [[nodiscard]] bool names_each_file() const noexcept {
        return (follow || std::holds_alternative<last_lines>(selection)) &&
               (files.size() > 1 || recursive) && talk != verbosity::quiet;
    }

    /// Whether the output holds all that the input does, so that it can take its place.
    [[nodiscard]] bool converts() const noexcept {
        return task == operation::compress || task == operation::decompress;
    }
};

/// Reads `argv`, the program's name included. Throws `failure`, naming the argument at fault.
options parse_command_line(std::span<const char* const> arguments);

}  // namespace huffstream::cli
