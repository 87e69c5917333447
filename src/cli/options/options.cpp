#include "cli/options/options.hpp"

#include <algorithm>
#include <stdexcept>

#include <boost/program_options/errors.hpp>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>

#include "cli/failure.hpp"
#include "cli/io/input.hpp"
#include "cli/options/table.hpp"
#include "cli/report/text.hpp"

namespace huffstream::cli {
namespace {

namespace po = boost::program_options;

constexpr std::chrono::milliseconds append_flush_timeout{1000};

/// The name under which Boost reports the option.
std::string key_of(const option_spec& option) {
    return option.name.empty() ? std::string{'-', option.letter} : std::string(option.name);
}

po::options_description describe_options() {
    po::options_description description;
    for (const option_spec& option : option_table()) {
        std::string names(option.name);
        if (option.letter != 0) {
            names += {',', option.letter};
        }
        // The description takes ownership.
        description.add_options()(names.c_str(), new po::untyped_value(option.value.empty()));
    }
    return description;
}

/// Boost would take the file in `--explain FILE` for the optional value.
std::pair<std::string, std::string> parse_bare_explain(const std::string& token) {
    if (token == "--explain") {
        return {"explain", "table"};
    }
    return {};
}

/// `-19` would be read as `-1 -9`, and `-11` as the lowest level.
void refuse_long_level(const std::string& token) {
    const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
    if (token.size() > 2 && std::all_of(token.begin() + 1, token.end(), is_digit)) {
        throw failure("no level " + in_quotes(token) + ": levels go from -1 to -9");
    }
}

std::vector<po::option> split(const std::vector<std::string>& tokens) {
    namespace style = po::command_line_style;
    const po::options_description description = describe_options();
    try {
        return po::command_line_parser(tokens)
            .options(description)
            .style(style::unix_style & ~style::allow_guessing)
            .extra_parser(parse_bare_explain)
            .allow_unregistered()
            .run()
            .options;
    } catch (const po::error& problem) {
        throw failure(printable(problem.what()) + "; see --help");
    }
}

void apply(const po::option& given, request& result) {
    const auto table = option_table();
    const auto option = std::find_if(table.begin(), table.end(), [&](const option_spec& known) {
        return key_of(known) == given.string_key;
    });
    if (option == table.end()) {
        const std::string dashes = given.string_key.starts_with('-') ? "" : "--";
        const bool has_token = !given.original_tokens.empty();
        throw failure("unknown option " +
                      in_quotes(has_token ? given.original_tokens[0] : dashes + given.string_key) +
                      "; see --help");
    }
    const std::string value = given.value.empty() ? "" : given.value.front();
    try {
        option->apply(result, value);
    } catch (const std::invalid_argument& problem) {
        const std::string letter = option->letter != 0 ? std::string{'-', option->letter, '/'} : "";
        throw failure(letter + "--" + given.string_key + ' ' + in_quotes(value), problem.what());
    }
}

void apply_program_name(std::string_view path, request& result) {
    const std::string_view name = path.substr(path.rfind('/') + 1);
    result.reads_archives = name == "hfscat" || name == "unhuffstream";
    result.to_standard_output = result.force = name == "hfscat";
}

void settle_task(request& r) {
    if (r.follow && r.task_option.empty()) {
        r.task = operation::extract;
        r.task_option = "--follow";
    }
    if (r.follow &&
        (r.task != operation::extract || std::holds_alternative<archives::share>(r.selection))) {
        throw conflict("--follow", r.task_option);
    }
    if (r.follow && (r.files.size() > 1 || r.recursive)) {
        throw failure("--follow takes one archive");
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

void settle_output(request& r) {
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
    for (const po::option& given : split({arguments.begin(), arguments.end()})) {
        // Boost takes "--=x" for the operand "x".
        if (given.position_key >= 0 && given.original_tokens == given.value) {
            result.files.push_back(given.value.front());
            continue;
        }
        if (!given.original_tokens.empty()) {
            refuse_long_level(given.original_tokens.front());
        }
        apply(given, result);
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
