#include "common/printing.hpp"

#include <cerrno>

#include <huffstream/huffstream.hpp>
#include <huffstream/platform/file.hpp>

#include "common/failure.hpp"

namespace huffstream::cli {

void print(std::string_view text) {
    const int cause =
        platform::try_write_all(platform::standard_output, std::as_bytes(std::span(text)));
    if (cause == EPIPE) {
        throw reader_gone{};
    }
    if (cause != 0) {
        throw fatal_failure({"standard output", platform::system_error("write", cause).what()});
    }
}

std::string version_line(std::string_view command) {
    return std::string(command) + ' ' + std::string(version()) + " (" + std::string(kernel_name()) +
           " kernel)\n";
}

}  // namespace huffstream::cli
