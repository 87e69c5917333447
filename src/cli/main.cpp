#include <cstdlib>
#include <exception>

#include <huffstream/huffstream.hpp>

#include "cli/batch.hpp"
#include "cli/failure.hpp"
#include "cli/io/output.hpp"
#include "cli/io/signals.hpp"
#include "cli/options/table.hpp"
#include "cli/report/messages.hpp"

namespace huffstream::cli {
namespace {

bool run(std::span<const char* const> arguments) {
    reserve_standard_descriptors();
    signals::install();
    const options settings = parse_command_line(arguments);
    if (settings.task == operation::help) {
        output().print(help_text());
        return true;
    }
    // Asked first, so that a wrong HUFFSTREAM_KERNEL is reported once and before any file is
    // touched.
    const std::string kernel(kernel_name());
    if (settings.task == operation::version) {
        output().print("huffstream " + std::string(version()) + " (" + kernel + " kernel)\n");
        return true;
    }
    return run_batch(settings);
}

}  // namespace
}  // namespace huffstream::cli

// The status is 0 or 1, never 2: tar and sort take 2 for fatal.
int main(int argc, char** argv) {
    namespace cli = huffstream::cli;
    try {
        return cli::run({argv, static_cast<std::size_t>(argc)}) ? EXIT_SUCCESS : EXIT_FAILURE;
    } catch (const cli::reader_gone&) {
        cli::signals::die_of_closed_pipe();
    } catch (const std::exception& problem) {
        cli::say(problem.what());
        return EXIT_FAILURE;
    }
}
