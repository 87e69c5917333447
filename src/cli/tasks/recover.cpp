#include <algorithm>

#include <huffstream/extract.hpp>

#include "common/messages.hpp"
#include "tasks/tasks.hpp"

namespace huffstream::cli {
namespace {

/// Where the whole frames of a live archive end, since its missing end is no loss. `to_end` for any
/// other, and for one whose damage hides that.
std::uint64_t live_size(const byte_source& from) {
    try {
        return from.is_live() ? summarize(from).whole_size : to_end;
    } catch (const error&) {
        return to_end;
    }
}

}  // namespace

bool recover(const job& work) {
    const std::uint64_t size = live_size(work.source.bytes());
    const auto read = [&](std::span<std::byte> into) {
        work.meter.update();
        const std::uint64_t left = size - work.source.bytes_read();
        return left == 0 ? 0
                         : work.source.read(into.first(std::min<std::uint64_t>(into.size(), left)));
    };
    bool complete = true;
    const auto report = [&](const gap& found) {
        if (found.position == size) {
            return;
        }
        complete = complete && found.lost == 0;
        if (found.lost != 0 || work.settings.talk != verbosity::quiet) {
            say(work.source.name(), found.message);
        }
    };
    if (size != 0) {
        huffstream::recover(read, work.target.as_sink(), report, {.threads = thread_count(work)});
    }
    return complete;
}

}  // namespace huffstream::cli
