#include <cstdlib>

#include <huffstream/huffstream.hpp>

#include "batch.hpp"
#include "common/printing.hpp"
#include "common/program.hpp"
#include "io/output.hpp"
#include "options/table.hpp"

namespace huffstream::cli {
namespace {

// The status is 0 or 1, never 2: tar and sort take 2 for fatal.
int run(std::span<const char* const> arguments) {
    const options settings = parse_command_line(arguments);
    if (settings.task == operation::help) {
        output().print(help_text());
        return EXIT_SUCCESS;
    }
    // Asked first, so that a wrong HUFFSTREAM_KERNEL is reported once and before any file is
    // touched.
    const std::string version = version_line("huffstream");
    if (settings.task == operation::version) {
        output().print(version);
        return EXIT_SUCCESS;
    }
    return run_batch(settings) ? EXIT_SUCCESS : EXIT_FAILURE;
}

}  // namespace
}  // namespace huffstream::cli

int main(int argc, char** argv) {
    return huffstream::cli::run_program({"huffstream", huffstream::cli::run}, argc, argv);
}
