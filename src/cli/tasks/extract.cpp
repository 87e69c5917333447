// -d, -t, ranges, parts and following: each is `huffstream::extract` with other options.

#include <optional>

#include <huffstream/extract.hpp>
#include <huffstream/follow.hpp>
#include <huffstream/platform/locks.hpp>
#include <huffstream/platform/signals.hpp>

#include "common/failure.hpp"
#include "common/messages.hpp"
#include "common/text.hpp"
#include "tasks/follow.hpp"
#include "tasks/pass_through.hpp"
#include "tasks/tasks.hpp"
#include "warnings.hpp"

namespace huffstream::cli {
namespace {

read_options options_for(const job& work, const byte_source& from) {
    const options& settings = work.settings;
    read_options how;
    // A pipe is never live, so there a missing end is an error, except to `--tail`.
    how.select(settings.selection)
        .threads(thread_count(work))
        .allow_unfinished(from.seekable() ||
                          std::holds_alternative<last_lines>(settings.selection));
    if (settings.follow) {
        how.follow([&work] { return pause_following(work.target); });
    }
    if (settings.task != operation::extract && work.meter.due() != never) {
        how.on_progress([&work](std::uint64_t position) {
            work.source.count_read(position);
            work.meter.update();
        });
    }
    return how;
}

failure still_being_written(const input& source) {
    return {source.name(), "is still being written; hfscat prints what is there so far"};
}

/// Users take a passed test, or a restored file, to cover the whole archive. Printing promises
/// less.
bool needs_whole(const job& work) {
    return work.settings.task == operation::test ||
           (work.settings.task == operation::decompress && work.target.is_stored());
}

/// The answer ran into the end of an archive that has no end frame. If it is being written, the
/// answer is whole for now; if it was cut short, it is not.
void judge_unfinished(const job& work, const error& fault, bool live) {
    const options& settings = work.settings;
    const bool is_range = settings.task == operation::extract;
    if (live) {
        if (needs_whole(work)) {
            throw still_being_written(work.source);
        }
        return;
    }
    // The last lines are what one wants most after a crash.
    const bool is_tail = std::holds_alternative<last_lines>(settings.selection);
    if (!is_tail && !(is_range && work.source.is_regular() &&
                      platform::is_open_for_writing(work.source.file()))) {
        throw error(fault);
    }
    if (settings.talk != verbosity::quiet) {
        say(work.source.name(), "the archive is unfinished: it is being written, or was cut short");
    }
}

void warn_of_whole(const job& work, const summary& end, bool live) {
    if (end.padding > 0) {
        say(work.source.name(),
            "ignored " + counted(end.padding, "zero byte") + " after the archive");
    }
    // Whole and live: the writer has not yet added a frame. --rm refuses it with its own message.
    if (live && needs_whole(work) && !work.settings.remove_source) {
        say(work.source.name(), "is whole so far, but is still being written");
    }
}

std::optional<summary> extract_archive(const job& work, const byte_source& from,
                                       const read_options& how) {
    try {
        if (const auto& times = work.settings.times) {
            return huffstream::extract(from, *times, work.target.as_sink(), how,
                                       warnings_about(work.source.name()));
        }
        return huffstream::extract(from, work.target.as_sink(), how);
    } catch (const error& fault) {
        // Of a live archive, only `--part` is refused as truncated.
        if (fault.code() == errc::truncated && from.is_live()) {
            throw still_being_written(work.source);
        }
        throw;
    }
}

}  // namespace

void extract(const job& work) {
    const options& settings = work.settings;
    const byte_source from = work.source.bytes();
    // Following ends only by a signal, so that is when a file gets its name.
    std::optional<platform::signals::deferred_stop> deferred;
    if (settings.follow && work.target.is_stored() && from.seekable()) {
        deferred.emplace();
    }
    const read_options how = options_for(work, from);
    if (may_pass_through(work)) {
        // An empty file could become either.
        while (settings.follow && from.seekable() && from.size() == 0 &&
               pause_following(work.target)) {
        }
        if (const std::vector<std::byte> start = from.signature(); !is_archive(start)) {
            pass_through(work, from, start, how);
            return;
        }
    }
    if (thread_count(work) > 1) {
        work.target.overlap_with_reader();
    }
    if (settings.follow && work.source.is_removable()) {
        // By its path, since compaction puts the same log in another file.
        follow_name(work.source.path(), work.target.as_sink(), how,
                    following_for(settings).on_notice(warnings_about(work.source.name())));
        return;
    }
    const std::optional<summary> end = extract_archive(work, from, how);
    if (end && end->unfinished) {
        judge_unfinished(work, *end->unfinished, end->live);
    }
    if (end && settings.task != operation::extract) {
        work.source.seek(end->archive_size);
        if (end->finished() && settings.talk != verbosity::quiet) {
            warn_of_whole(work, *end, from.is_live());
        }
    }
}

}  // namespace huffstream::cli
