#include "options/options.hpp"

#include <algorithm>

#include "common/failure.hpp"
#include "common/text.hpp"
#include "io/input.hpp"
#include "options/table.hpp"

namespace huffstream::cli {
namespace {

constexpr std::chrono::milliseconds append_flush_timeout{1000};

void apply_program_name(std::string_view path, request& result) {
    const std::string_view name = path.substr(path.rfind('/') + 1);
    result.reads_archives = name == "hfscat" || name == "unhuffstream";
    result.to_standard_output = result.force = name == "hfscat";
}

bool reads_standard_input(const request& r) {
    return std::find(r.files.begin(), r.files.end(), standard_stream) != r.files.end();
}

void settle_following(request& r) {
    const std::string_view option = r.follows_name ? "--follow-name" : "--follow";
    if (r.task_option.empty()) {
        r.task = operation::extract;
        r.task_option = option;
    }
    if (r.task != operation::extract || std::holds_alternative<archive_part>(r.selection)) {
        throw conflict(option, r.task_option);
    }
    if (r.recursive) {
        throw conflict(option, "-r");
    }
    if (r.follows_by_path() && reads_standard_input(r)) {
        throw failure(std::string(option) + " needs named files" +
                      (r.follows_name ? "; --follow reads standard input" : " if it has several"));
    }
    if (r.follows_name && r.output && r.output != standard_stream) {
        throw conflict(option, "-o");
    }
}

void settle_repack(request& r) {
    constexpr int level_for_logs = 6;
    if (r.output || r.to_standard_output || r.remove_source) {
        throw conflict("--repack", r.output ? "-o" : r.remove_source ? "--rm" : "-c");
    }
    if (reads_standard_input(r)) {
        throw failure("--repack needs named files; for a pipe, use huffstream -d | huffstream -6");
    }
    r.level = r.has_level ? r.level : level_for_logs;
}

void settle_times(request& r) {
    r.times = time_range_of(r.given_times);
    if (!r.times) {
        return;
    }
    const std::string_view option = r.given_times.since ? "--since" : "--until";
    if (!r.task_option.empty()) {
        throw conflict(r.task_option, option);
    }
    r.task = operation::extract;
    r.task_option = option;
}

void settle_task(request& r) {
    settle_times(r);
    if (r.follow) {
        settle_following(r);
    }
    if (r.task == operation::repack) {
        settle_repack(r);
    }
    if (r.json && r.task != operation::list) {
        throw failure("--json goes with -l");
    }
    if (r.task_option.empty()) {
        r.task = r.reads_archives ? operation::decompress : operation::compress;
    } else if (r.task != operation::explain) {
        r.reads_archives = r.task != operation::from_bits;
    }
}

void settle_append(request& r) {
    if (r.task != operation::compress) {
        throw conflict("--append", r.task_option.empty() ? "--decompress" : r.task_option);
    }
    if (!r.output || r.output == standard_stream) {
        throw failure("--append needs -o FILE, the archive to add to");
    }
    r.flush_timeout = r.flush_timeout.value_or(append_flush_timeout);
}

void check_output_dir(const request& r) {
    if (r.output_dir == "") {
        throw failure("--output-dir needs a folder's name");
    }
    if (r.output || r.to_standard_output) {
        throw conflict(r.output ? "-o" : "-c", "--output-dir");
    }
    if (!r.converts()) {
        throw conflict(r.task_option, "--output-dir");
    }
    if (reads_standard_input(r)) {
        throw failure("--output-dir needs named files; -o names the output for standard input");
    }
}

void settle_output(request& r) {
    if (r.output_dir) {
        check_output_dir(r);
    }
    if (r.output) {
        if (r.output->empty()) {
            throw failure("-o/--output needs a file's name");
        }
        if (r.to_standard_output) {
            throw conflict("-c", "-o");
        }
        if (r.task == operation::test || r.task == operation::list) {
            throw conflict(r.task_option, "-o");
        }
        if ((r.files.size() > 1 || r.recursive) && !r.append && r.output != standard_stream) {
            throw failure("-o takes one input; -c joins several on standard output");
        }
    } else if (r.to_standard_output || !r.converts()) {
        r.output = standard_stream;
    }
}

}  // namespace

options parse_command_line(std::span<const char* const> arguments) {
    request result;
    if (!arguments.empty()) {
        apply_program_name(arguments.front(), result);
        arguments = arguments.subspan(1);
    }
    // In order, so that a later option overrides an earlier one, such as an alias's.
    argument_reader reader(forms_of(option_table()), arguments);
    while (const auto item = reader.next()) {
        if (!item->row) {
            result.files.emplace_back(item->value);
            continue;
        }
        refuse_long_level(item->argument);
        apply_option(option_table(), *item, result);
        if (result.task == operation::help || result.task == operation::version) {
            return static_cast<const options&>(result);
        }
    }
    if (result.files.empty()) {
        result.files.emplace_back(standard_stream);
    }
    settle_task(result);
    if (result.append) {
        settle_append(result);
    }
    settle_output(result);
    return static_cast<const options&>(result);
}

}  // namespace huffstream::cli
