#include "warnings.hpp"

#include <array>

#include <huffstream/formats.hpp>
#include <huffstream/huffstream.hpp>

#include "common/messages.hpp"
#include "common/time_options.hpp"
#include "destination.hpp"

namespace huffstream::cli {
namespace {

bool warns_of_compressing(const options& settings) {
    return settings.task == operation::compress && settings.talk != verbosity::quiet;
}

/// Standard input is left alone: tar and sort must be able to send us anything.
void warn_if_compressed(const input& source) {
    if (!source.is_named() || !source.expected_size()) {
        return;
    }
    std::array<std::byte, signature_size> signature{};
    std::span<const std::byte> start;
    try {
        start = std::span(signature).first(
            platform::read_some_at(source.file(), source.start(), signature));
    } catch (const platform::system_error&) {
        return;  // it cannot seek, or the real read will fail too
    }
    if (start.size() == signature_size && is_archive(start)) {
        say(source.name(),
            "is already a huffstream archive, and searches will not see inside it once it is "
            "compressed again; --repack recodes it instead");
    } else if (const std::string_view format = format_name(start); !format.empty()) {
        say(source.name(), "is already compressed (" + std::string(format) +
                               "), and searches will not see inside it; decompress it first");
    }
}

}  // namespace

const char* advice(const error& problem, const std::string& path, const options& settings) {
    if (!settings.reads_archives || settings.task == operation::recover) {
        return "";
    }
    if (problem.code() == errc::unreadable_time) {
        return time_format_advice;
    }
    if (problem.code() == errc::corrupt) {
        return "; --recover reads the rest";
    }
    if (problem.code() == errc::truncated && problem.offset() > 0) {
        return "; --recover reads what is there";
    }
    if (problem.code() == errc::not_an_archive && has_archive_name(path, settings)) {
        return "; if it lost its beginning, --recover reads the rest";
    }
    return "";
}

notice_handler warnings_about(const std::string& name) {
    return [name](notice_level level, const std::string& message) {
        if (level == notice_level::warning) {
            say(name, message);
        }
    };
}

void warn_before(const job& work) {
    if (!warns_of_compressing(work.settings)) {
        return;
    }
    warn_if_compressed(work.source);
    if (work.settings.flush_timeout && !work.settings.append && work.target.is_stored()) {
        say(work.target.name(),
            "stays a hidden temporary file until the input ends, in spite of --flush-timeout; "
            "hfslog or --append keeps a live log");
    }
}

void warn_after(const job& work) {
    const input& source = work.source;
    if (warns_of_compressing(work.settings) && source.is_regular() &&
        platform::was_written(source.status(), platform::status_of(source.file()))) {
        say(source.name(), "changed while it was read, so the archive may not hold all of it");
    }
}

}  // namespace huffstream::cli
