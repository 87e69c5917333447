#include "tasks/pass_through.hpp"

#include <string>

#include <huffstream/formats.hpp>

#include "common/archive_signs.hpp"
#include "common/messages.hpp"
#include "destination.hpp"
#include "warnings.hpp"

namespace huffstream::cli {

bool may_pass_through(const job& work) {
    return work.settings.force && work.target.is_standard() &&
           !has_archive_name(work.source.path(), work.settings);
}

void pass_through(const job& work, const byte_source& from, std::span<const std::byte> start,
                  const read_options& how) {
    const bool warns = work.settings.talk != verbosity::quiet;
    const std::string format(format_name(start));
    if (warns && !format.empty()) {
        say(work.source.name(), "is " + format + " data, and is printed still compressed");
    }
    // A damaged archive has no suffix to give it away when it is renamed or piped, nor has one that
    // was added to a plain log.
    bool suspect = warns && format.empty();
    std::uint64_t printed = 0;
    const auto print = [&](std::span<const std::byte> bytes) {
        if (suspect && holds_frame(bytes)) {
            suspect = false;
            say(work.source.name(),
                "is printed as it is, but holds frames of an archive; --recover reads them");
        }
        work.target.write(bytes);
        printed += bytes.size();
    };
    if (work.settings.times) {
        extract_plain(from, *work.settings.times, print, how, warnings_about(work.source.name()));
    } else {
        extract_plain(from, print, how);
    }
    if (work.settings.task != operation::extract) {
        work.source.seek(printed);
    }
}

}  // namespace huffstream::cli
