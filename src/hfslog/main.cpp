#include <cstdlib>

#include <huffstream/platform/signals.hpp>

#include "common/printing.hpp"
#include "common/program.hpp"
#include "keep_log.hpp"

namespace huffstream::hfslog {
namespace {

int run(std::span<const char* const> arguments) {
    platform::signals::count_requests();
    const options settings = parse_command_line(arguments);
    if (settings.task == action::help) {
        cli::print(help_text());
        return EXIT_SUCCESS;
    }
    // Asked first, so that a wrong HUFFSTREAM_KERNEL is reported before the file is touched.
    const std::string version = cli::version_line("hfslog");
    if (settings.task == action::version) {
        cli::print(version);
    } else {
        keep_log(settings);
    }
    return EXIT_SUCCESS;
}

}  // namespace
}  // namespace huffstream::hfslog

int main(int argc, char** argv) {
    return huffstream::cli::run_program({"hfslog", huffstream::hfslog::run}, argc, argv);
}
