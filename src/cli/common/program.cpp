#include "common/program.hpp"

#include <exception>
#include <new>

#include <huffstream/platform/file.hpp>
#include <huffstream/platform/signals.hpp>

#include "common/failure.hpp"
#include "common/messages.hpp"

namespace huffstream::cli {

int run_program(const program& command, int argc, const char* const* argv) noexcept {
    set_program_name(command.name);
    try {
        platform::reserve_standard_descriptors();
        platform::signals::install(clear_status);
        return command.run({argv, static_cast<std::size_t>(argc)});
    } catch (const reader_gone&) {
        platform::signals::die_of_closed_pipe(command.failure_status);
    } catch (const std::bad_alloc&) {
        say("out of memory");
        return command.failure_status;
    } catch (const std::exception& problem) {
        say(problem.what());
        return command.failure_status;
    }
}

}  // namespace huffstream::cli
