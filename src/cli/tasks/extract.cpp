#include <poll.h>

#include <optional>

#include "archive/extract.hpp"
#include "cli/failure.hpp"
#include "cli/io/locks.hpp"
#include "cli/io/signals.hpp"
#include "cli/report/messages.hpp"
#include "cli/tasks/tasks.hpp"

namespace huffstream::cli {
namespace {

/// Sleeps until it is time to look at a followed file again. False if a signal asked for a stop.
bool pause_following(const output& target) {
    constexpr int pause_ms = 50;
    // A quiet archive gives no write that would tell us of a closed pipe, so poll is asked.
    pollfd watched{target.file(), 0, 0};
    if (::poll(&watched, 1, pause_ms) > 0) {
        throw reader_gone{};
    }
    return signals::stop_signal() == 0;
}

std::optional<archives::summary> follow(const job& work, const archives::input& from) {
    // Following ends only by a signal, so that is when a file gets its name.
    std::optional<signals::deferred_stop> deferred;
    if (work.target.is_stored() && from.seekable()) {
        deferred.emplace();
    }
    return archives::follow(from, work.settings.selection, work.target.as_sink(),
                            [&] { return pause_following(work.target); });
}

/// The answer ran into the end of an archive that has no end frame. If it is being written, the
/// answer is whole for now; if it was cut short, it is not.
void judge_unfinished(const job& work, const archives::summary& found) {
    const archives::selection& wanted = work.settings.selection;
    // Shares of an archive that grows would not fit together.
    if (std::holds_alternative<archives::share>(wanted)) {
        throw found.truncation();
    }
    const input& source = work.source;
    if (source.is_regular() && is_locked(source.file())) {
        return;
    }
    // The last lines are what one wants most after a crash.
    const bool is_tail = std::holds_alternative<archives::last_lines>(wanted);
    if (!is_tail && !(source.is_regular() && is_open_for_writing(source.file()))) {
        throw found.truncation();
    }
    if (work.settings.talk != verbosity::quiet) {
        say(source.name(), "the archive is unfinished: it is being written, or was cut short");
    }
}

}  // namespace

void extract(const job& work) {
    const archives::input from = archives::descriptor_input(work.source.file());
    const auto found = work.settings.follow ? follow(work, from)
                                            : archives::extract(from, work.settings.selection,
                                                                work.target.as_sink());
    if (found && !found->finished()) {
        judge_unfinished(work, *found);
    }
}

bool recover(const job& work) {
    const auto read = [&](std::span<std::byte> into) {
        work.meter.update();
        return work.source.read(into);
    };
    const auto report = [&](const gap& found) {
        if (found.lost != 0 || work.settings.talk != verbosity::quiet) {
            say(work.source.name(), found.message);
        }
    };
    return huffstream::recover(read, work.target.as_sink(), report, {.threads = thread_count(work)})
        .complete;
}

}  // namespace huffstream::cli
