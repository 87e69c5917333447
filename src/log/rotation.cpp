#include "log/rotation.hpp"

#include <algorithm>
#include <cerrno>
#include <optional>
#include <string_view>

#include <huffstream/platform/folders.hpp>
#include <huffstream/platform/names.hpp>

#include "log/archive_name.hpp"

namespace huffstream::logs {
namespace {

constexpr std::string_view stamp_shape = "00000000-000000";

/// What stands before and after the stamp.
struct rotated_form {
    explicit rotated_form(const std::string& target) {
        constexpr std::string_view archive_suffix = ".hfs";
        if (target.ends_with(archive_suffix) && platform::leaf_of(target) != archive_suffix) {
            suffix = archive_suffix;
        }
        prefix = target.substr(0, target.size() - suffix.size()) + '.';
    }

    /// Nothing unless `path` has this form.
    [[nodiscard]] std::optional<std::time_t> time_in(const std::string& path) const {
        if (path.size() != prefix.size() + stamp_shape.size() + suffix.size() ||
            !path.starts_with(prefix) || !path.ends_with(suffix)) {
            return std::nullopt;
        }
        const std::string stamp = path.substr(prefix.size(), stamp_shape.size());
        const auto number = [&](std::size_t at, std::size_t digits) {
            unsigned value = 0;
            for (const char digit : stamp.substr(at, digits)) {
                value = 10 * value + static_cast<unsigned>(digit - '0') % 10;
            }
            return value;
        };
        using namespace std::chrono;
        const year_month_day date(year(static_cast<int>(number(0, 4))), month(number(4, 2)),
                                  day(number(6, 2)));
        const sys_seconds time =
            sys_days(date) + hours(number(9, 2)) + minutes(number(11, 2)) + seconds(number(13, 2));
        const std::time_t count = time.time_since_epoch().count();
        // Writing it out again exposes every false digit and date.
        return time_stamp(count) == stamp ? std::optional(count) : std::nullopt;
    }

    std::string prefix;
    std::string suffix;
};

void remove_if_unused(const std::string& path) {
    const auto status = platform::link_status_at(path);
    if (!status || !platform::is_regular(*status)) {
        return;
    }
    const platform::descriptor file = open_if_there(path);
    if (file && is_archive(source_of(file.get()).signature())) {
        if (const platform::removal_guard guard(file.get()); !guard.has_writer()) {
            platform::remove_name(path);
        }
    }
}

}  // namespace

std::vector<std::string> rotated_names(const std::string& target) {
    const rotated_form form(target);
    const std::string folder = platform::folder_of(target);
    std::vector<std::string> paths;
    for (const std::string& leaf : platform::names_in(folder + '.')) {
        if (form.time_in(folder + leaf)) {
            paths.push_back(folder + leaf);
        }
    }
    std::sort(paths.begin(), paths.end());
    return paths;
}

std::string rename_rotated(const std::string& target) {
    const rotated_form form(target);
    std::time_t time = std::time(nullptr);
    try {
        // The clock may have been set back, and several files may fill in one second.
        if (const std::vector<std::string> older = rotated_names(target); !older.empty()) {
            time = std::max(time, form.time_in(older.back()).value_or(0) + 1);
        }
    } catch (const platform::system_error& problem) {
        if (problem.cause() != EACCES) {  // a drop folder can be written to but not listed
            throw;
        }
    }
    // Only the holder of the archive's lock makes such names, so nobody races for one.
    while (!platform::rename_if_free(target, form.prefix + time_stamp(time) + form.suffix,
                                     platform::may_link::no)) {
        ++time;
    }
    return form.prefix + time_stamp(time) + form.suffix;
}

void remove_old_archives(const std::string& target, std::uint64_t kept) {
    const std::vector<std::string> paths = rotated_names(target);
    std::exception_ptr failure;
    for (std::size_t index = 0; paths.size() - index > kept; ++index) {
        try {
            remove_if_unused(paths[index]);
        } catch (const error&) {
            failure = std::current_exception();
        }
    }
    if (failure) {
        std::rethrow_exception(failure);
    }
}

std::chrono::system_clock::time_point end_of_period(rotation_period period,
                                                    std::chrono::system_clock::time_point time) {
    using namespace std::chrono;
    switch (period) {
        case rotation_period::hourly:
            return floor<hours>(time) + hours(1);
        case rotation_period::daily:
            return floor<days>(time) + days(1);
        default:
            return system_clock::time_point::max();
    }
}

}  // namespace huffstream::logs
