#include <cstdlib>

#include <huffstream/huffstream.hpp>
#include <huffstream/platform/file.hpp>
#include <huffstream/platform/signals.hpp>

#include "common/failure.hpp"
#include "common/program.hpp"
#include "keep_log.hpp"

namespace huffstream::hfslog {
namespace {

void print(const std::string& output) {
    cli::naming("standard output", [&] {
        platform::write_all(platform::standard_output, std::as_bytes(std::span(output)));
    });
}

int run(std::span<const char* const> arguments) {
    platform::signals::count_requests();
    const options settings = parse_command_line(arguments);
    if (settings.task == action::help) {
        print(help_text());
        return EXIT_SUCCESS;
    }
    // Asked first, so that a wrong HUFFSTREAM_KERNEL is reported before the file is touched.
    const std::string kernel(kernel_name());
    if (settings.task == action::version) {
        print("hfslog " + std::string(version()) + " (" + kernel + " kernel)\n");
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
