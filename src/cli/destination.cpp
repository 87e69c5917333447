#include "destination.hpp"

#include <algorithm>
#include <cerrno>
#include <huffstream/platform/attributes.hpp>
#include <huffstream/platform/names.hpp>
#include <huffstream/platform/terminal.hpp>

#include "common/failure.hpp"
#include "common/text.hpp"
#include "io/append_output.hpp"
#include "io/file_output.hpp"
#include "io/removal.hpp"

namespace huffstream::cli {
namespace {

std::string path_beside(const std::string& source, const options& settings) {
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

bool is_link_at(const std::string& path) {
    const auto status = platform::link_status_at(path);
    return status && platform::is_link(*status);
}

/// The descriptor of ours that `path` stands for, or that it is a link to the file of.
std::optional<int> own_descriptor(const std::string& path,
                                  const std::optional<file_status>& target) {
    if (const auto number = platform::descriptor_named(path)) {
        return number;
    }
    if (target && is_link_at(path)) {
        for (const int number : {platform::standard_output, platform::standard_error}) {
            if (platform::is_same_file(platform::status_of(number), *target)) {
                return number;
            }
        }
    }
    return std::nullopt;
}

/// Opens what must never be replaced: a descriptor, a FIFO or a device. Otherwise the result is
/// empty.
descriptor open_in_place(const std::string& path, const std::optional<file_status>& target) {
    // Opening it again would give a file another offset, and fail for a socket or another's pipe.
    if (const auto number = own_descriptor(path, target)) {
        return platform::duplicate(*number);
    }
    const bool is_others_descriptor = path.starts_with("/proc/") && is_link_at(path);
    if (target && (!platform::is_regular(*target) || is_others_descriptor)) {
        return platform::open_for_writing(path);
    }
    return descriptor();
}

/// A pipe is not judged, since refusing it would stop a live log.
void check_no_more_readable(const std::string& path, const input& source) {
    const std::string name = printable(path);
    if (source.is_regular() && naming(name, [&] {
            return platform::is_more_readable(platform::open_for_reading(path).get(),
                                              source.file());
        })) {
        throw failure(name, "more users may read it than " + source.name() +
                                ", so nothing was appended; -f appends all the same");
    }
}

std::unique_ptr<output> open_path(const std::string& path, const input& source,
                                  const options& settings) {
    if (path == standard_stream) {
        auto target = std::make_unique<output>();
        check_distinct(source.name(), source.status(), platform::status_of(target->file()));
        check_not_live(target->file(), target->name());
        return target;
    }
    const std::string name = printable(path);
    const auto status = platform::status_at(path);
    if (status) {
        check_distinct(source.name(), source.status(), *status);
        if (platform::is_folder(*status)) {
            throw failure(name, "is a folder");
        }
    }
    const auto names_descriptor = [&] { return platform::descriptor_named(path).has_value(); };
    if (settings.append &&
        (status ? platform::is_regular(*status) : !naming(name, names_descriptor))) {
        if (status && !settings.force) {
            check_no_more_readable(path, source);
        }
        if (settings.remove_source && source.is_removable()) {
            check_removable_before_appending(source, settings.force);
        }
        return std::make_unique<append_output>(path, source, settings.talk == verbosity::quiet);
    }
    if (settings.output || settings.force) {
        if (descriptor file = naming(name, [&] { return open_in_place(path, status); })) {
            check_distinct(source.name(), source.status(), platform::status_of(file.get()));
            check_not_live(file.get(), name);
            return std::make_unique<output>(name, std::move(file));
        }
    }
    const bool takes_place = settings.converts() && source.is_named() && source.is_regular();
    return std::make_unique<file_output>(
        path, source,
        file_output::rules{.overwrite = settings.force, .copy_attributes = takes_place});
}

}  // namespace

std::optional<std::string> without_suffix(const std::string& path, const options& settings) {
    const std::size_t name_size = platform::leaf_of(path).size();
    const std::string_view fallback = settings.reads_archives ? default_suffix : settings.suffix;
    for (const std::string_view suffix : {std::string_view(settings.suffix), fallback}) {
        if (name_size > suffix.size() && path.ends_with(suffix)) {
            return path.substr(0, path.size() - suffix.size());
        }
    }
    return std::nullopt;
}

bool has_archive_name(const std::string& path, const options& settings) {
    return has_archive_name(path, settings.suffix) || has_archive_name(path, default_suffix);
}

std::string located(const std::string& path, const options& settings) {
    const auto is_missing = [](const std::string& name) {
        return !platform::link_status_at(name) && errno == ENOENT;
    };
    if (settings.reads_archives && path != standard_stream && !path.empty() && is_missing(path) &&
        !is_missing(path + settings.suffix)) {
        return path + settings.suffix;
    }
    return path;
}

void check_source(const std::string& path, const options& settings) {
    if (path == standard_stream) {
        if (settings.reads_archives && !settings.force &&
            platform::is_terminal(platform::standard_input)) {
            throw failure("compressed data is not read from a terminal; name a file, or use -f");
        }
        return;
    }
    const auto status = platform::status_at(path);
    if (!status) {
        return;  // opening it gives the cause
    }
    if (platform::is_folder(*status)) {
        throw failure(printable(path), "is a folder; -r walks it");
    }
    if (!settings.output && !platform::is_regular(*status)) {
        throw failure(printable(path), "is not a regular file; use -c or -o");
    }
    if (settings.remove_source && settings.converts() && settings.output != standard_stream &&
        !settings.force && is_link_at(path)) {
        throw failure(printable(path), "is a symbolic link; with -f, --rm removes the link");
    }
}

void check_distinct(const std::string& name, const file_status& source, const file_status& target) {
    // A terminal, a socket or /dev/null may well be both.
    if (platform::is_same_file(source, target) && !platform::is_character_device(source) &&
        !platform::is_socket(source)) {
        throw failure(name, "the input and the output are the same file");
    }
}

std::string output_path(const std::string& source, const std::string& folder,
                        const options& settings) {
    if (settings.output) {
        return *settings.output;
    }
    if (source == standard_stream) {
        return standard_stream;
    }
    const std::string path = path_beside(source, settings);
    return folder.empty() ? path : folder + platform::leaf_of(path);
}

std::unique_ptr<output> open_output(const std::string& path, const input& source,
                                    const options& settings) {
    if (settings.task == operation::test || settings.task == operation::repack) {
        return std::make_unique<output>("nowhere", descriptor());
    }
    auto target = open_path(path, source, settings);
    if (settings.task == operation::compress && !settings.force &&
        platform::is_terminal(target->file())) {
        throw failure("compressed data is not written to a terminal; use -o or -f");
    }
    // A follower's file must show each byte at once, and a hole appears only when data follows it.
    if (settings.reads_archives && !settings.follow) {
        target->leave_holes();
    }
    return target;
}

void output_record::check(const std::string& path, const input& source) const {
    const auto status = sources_.empty() ? std::nullopt : platform::link_status_at(path);
    const auto made = status ? sources_.find(platform::identity_of(*status)) : sources_.end();
    if (made != sources_.end() && made->second != platform::identity_of(source.status())) {
        throw failure(source.name(), "skipped, because " + printable(path) +
                                         " is already the output of another file");
    }
}

void output_record::add(const std::string& path, const input& source, bool source_goes) {
    if (const auto status = platform::link_status_at(path)) {
        sources_[platform::identity_of(*status)] =
            source_goes ? std::nullopt : std::optional(platform::identity_of(source.status()));
    }
}

}  // namespace huffstream::cli
