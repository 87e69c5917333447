#include "cli/destination.hpp"

#include <fcntl.h>
#include <unistd.h>

#include "cli/failure.hpp"
#include "cli/io/append_output.hpp"
#include "cli/io/file_output.hpp"
#include "cli/report/text.hpp"

namespace huffstream::cli {
namespace {

std::string output_path(const std::string& source, const options& settings) {
    if (settings.output) {
        return *settings.output;
    }
    if (source == standard_stream) {
        return standard_stream;
    }
    const auto stem = without_suffix(source, settings);
    if (!settings.reads_archives) {
        if (stem && !settings.force) {
            throw failure(printable(source), "already has the suffix " +
                                                 printable(source.substr(stem->size())) +
                                                 "; -f compresses it again");
        }
        return source + settings.suffix;
    }
    if (!stem) {
        throw failure(printable(source), "does not have the suffix " + printable(settings.suffix) +
                                             "; use -c, -o or -S");
    }
    // A file that is named "-" is not standard output.
    return *stem == standard_stream ? "./" + *stem : *stem;
}

bool is_link(const std::string& path) {
    file_status status{};
    return ::lstat(path.c_str(), &status) == 0 && S_ISLNK(status.st_mode);
}

/// Whether it is /dev/stdout or the like: a link to an open file, which must never be replaced.
bool names_descriptor(const std::string& path, const file_status& target) {
    if (!is_link(path)) {
        return false;
    }
    for (const int number : {STDOUT_FILENO, STDERR_FILENO}) {
        if (file_status open{}; ::fstat(number, &open) == 0 && is_same_file(open, target)) {
            return true;
        }
    }
    return path.starts_with("/dev/fd/") || path.starts_with("/proc/");
}

std::unique_ptr<output> open_in_place(const std::string& path, const file_status& status) {
    const std::string name = printable(path);
    descriptor file = open_file(path, O_WRONLY | (S_ISREG(status.st_mode) ? O_APPEND : 0));
    if (!file) {
        throw system_failure(name, "open");
    }
    return std::make_unique<output>(name, std::move(file));
}

std::unique_ptr<output> open_path(const std::string& path, const input& source,
                                  const options& settings) {
    file_status status{};
    if (path == standard_stream) {
        if (::fstat(STDOUT_FILENO, &status) == 0) {
            check_distinct(source.name(), source.status(), status);
        }
        return std::make_unique<output>();
    }
    const bool exists = ::stat(path.c_str(), &status) == 0;
    if (exists) {
        check_distinct(source.name(), source.status(), status);
        if (S_ISDIR(status.st_mode)) {
            throw failure(printable(path), "is a folder");
        }
    }
    if (settings.append && (!exists || S_ISREG(status.st_mode))) {
        return std::make_unique<append_output>(path, source, settings.talk == verbosity::quiet);
    }
    if (exists && (!S_ISREG(status.st_mode) || names_descriptor(path, status)) &&
        (settings.output || settings.force)) {
        return open_in_place(path, status);
    }
    const bool takes_place = settings.converts() && source.is_named() && source.is_regular();
    return std::make_unique<file_output>(
        path, source,
        file_output::rules{.overwrite = settings.force, .copy_attributes = takes_place});
}

}  // namespace

std::optional<std::string> without_suffix(const std::string& path, const options& settings) {
    const std::size_t name_size = path.size() - folder_of(path).size();
    const std::string_view fallback = settings.reads_archives ? default_suffix : settings.suffix;
    for (const std::string_view suffix : {std::string_view(settings.suffix), fallback}) {
        if (name_size > suffix.size() && path.ends_with(suffix)) {
            return path.substr(0, path.size() - suffix.size());
        }
    }
    return std::nullopt;
}

void check_source(const std::string& path, const options& settings) {
    if (path == standard_stream) {
        if (settings.reads_archives && !settings.force && ::isatty(STDIN_FILENO) != 0) {
            throw failure("compressed data is not read from a terminal; name a file, or use -f");
        }
        return;
    }
    file_status status{};
    if (::stat(path.c_str(), &status) != 0) {
        return;  // opening it gives the cause
    }
    if (S_ISDIR(status.st_mode)) {
        throw failure(printable(path), "is a folder; -r walks it");
    }
    if (!settings.output && !S_ISREG(status.st_mode)) {
        throw failure(printable(path), "is not a regular file; use -c or -o");
    }
    if (settings.remove_source && settings.converts() && settings.output != standard_stream &&
        !settings.force && is_link(path)) {
        throw failure(printable(path), "is a symbolic link; with -f, --rm removes the link");
    }
}

void check_distinct(const std::string& name, const file_status& source, const file_status& target) {
    // A terminal, a socket or /dev/null may well be both.
    if (is_same_file(source, target) && !S_ISCHR(source.st_mode) && !S_ISSOCK(source.st_mode)) {
        throw failure(name, "the input and the output are the same file");
    }
}

std::unique_ptr<output> open_output(const input& source, const options& settings) {
    if (settings.task == operation::test) {
        return std::make_unique<output>("nowhere", descriptor());
    }
    auto target = open_path(output_path(source.path(), settings), source, settings);
    if (settings.task == operation::compress && !settings.force && ::isatty(target->file()) != 0) {
        throw failure("compressed data is not written to a terminal; use -o or -f");
    }
    return target;
}

}  // namespace huffstream::cli
