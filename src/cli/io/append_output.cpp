#include "io/append_output.hpp"

#include "common/failure.hpp"
#include "common/messages.hpp"
#include "common/text.hpp"

namespace huffstream::cli {
namespace {

appender open_appender(const std::string& path, const input& source, bool quiet) {
    const std::string name = printable(path);
    // A loss of data is told even with -q.
    const auto tell = [name, quiet](notice_level level, const std::string& message) {
        if (!quiet || level == notice_level::warning) {
            say(name, printable(message));
        }
    };
    try {
        return appender(path, append_options().permissions_from(source.file()).on_notice(tell));
    } catch (const error& problem) {
        const bool damaged = problem.code() == errc::corrupt;
        throw failure(name, problem.what() + std::string("; nothing was appended") +
                                (damaged ? "; --recover reads the rest" : ""));
    }
}

}  // namespace

append_output::append_output(const std::string& path, const input& source, bool quiet)
    : output(printable(path), descriptor()), archive_(open_appender(path, source, quiet)) {}

void append_output::deliver(std::span<const std::byte> bytes) {
    try {
        archive_.write_frames(bytes);
    } catch (const error& problem) {
        note_failure();
        throw failure(name(), problem.what());
    }
}

void append_output::commit(bool /*durable*/) {
    try {
        archive_.close();
    } catch (const error& problem) {
        throw failure(name(), problem.what());
    }
}

}  // namespace huffstream::cli
