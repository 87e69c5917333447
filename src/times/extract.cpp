// The public faces of `time_scan`.

#include <huffstream/time_range.hpp>

#include "archive/read_options.hpp"
#include "times/time_scan.hpp"

namespace huffstream {
namespace {

times::time_scan::hooks writing_to(const sink& output, const notice_handler& notify) {
    if (!output) {
        throw error(errc::invalid_argument, "the sink for extracted bytes is empty");
    }
    return {.deliver =
                [&output, room = std::string()](std::span<const times::excerpt> excerpts,
                                                const std::any& /*prepared*/) mutable {
                    times::write_excerpts(excerpts, output, room);
                },
            .notify = notify,
            .allows_part = true};
}

}  // namespace

std::optional<summary> extract(const byte_source& from, const time_range& range, const sink& output,
                               const read_options& options, const notice_handler& notify) {
    try {
        return times::time_scan(range, writing_to(output, notify)).read(from, options);
    } catch (const error& fault) {
        if (fault.code() != errc::unreadable_time ||
            !std::holds_alternative<archive_part>(options.get().wanted)) {
            throw;
        }
    }
    // A part may lie before the log's first time, so it is the whole log that must have none.
    struct has_lines {};
    try {
        return extract(
            from, range, [](std::span<const std::byte>) { throw has_lines(); },
            read_options(options).select(byte_range()));
    } catch (const has_lines&) {
        return summarize(from);
    }
}

void extract_plain(const byte_source& from, const time_range& range, const sink& output,
                   const read_options& options, const notice_handler& notify) {
    times::time_scan(range, writing_to(output, notify)).read_plain(from, options);
}

}  // namespace huffstream
