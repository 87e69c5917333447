#include "log/repack.hpp"

#include <huffstream/extract.hpp>
#include <huffstream/platform/names.hpp>
#include <huffstream/platform/rewriting.hpp>
#include <huffstream/repack.hpp>

#include "log/replacement.hpp"
#include "stream/settings.hpp"

namespace huffstream::logs {

bool rewrite_finished(const shared_descriptor& old, const platform::file_status& expected,
                      const std::string& target, const std::string& hidden,
                      const stream::frame_cursor& start, const recoding& how) {
    const byte_source from = source_of(old->get(), static_cast<std::uint64_t>(expected.st_size));
    replacement next(old, target, hidden, start, [&] { how.report(0); });
    if (const stream::frame_cursor end = recode(from, start, next.file(), how).old_end;
        !end.is_whole({})) {
        throw end.fault_at_end({});
    }
    expect_undisturbed(!next.file().is_unfinished() || next.file().end_stream());
    next.prepare();
    {
        const platform::removal_guard guard(old->get());
        if (guard.has_writer() || !next.take_name(expected)) {
            return false;
        }
    }
    try {
        platform::sync_folder_of(target);
    } catch (const error&) {  // whichever file a power cut leaves, it is whole
    }
    return true;
}

}  // namespace huffstream::logs

namespace huffstream {

void repack(const std::string& path, const params& settings,
            const std::function<void(std::uint64_t)>& on_progress) {
    const logs::recoding how = {.coding = stream::resolve(settings),
                                .recodes_all = true,
                                .report = on_progress ? on_progress : [](std::uint64_t) {}};
    const std::string target = platform::link_target(path);
    const auto old =
        std::make_shared<const platform::descriptor>(platform::open_for_reading(target, false));
    const platform::file_status status = platform::status_of(old->get());
    if (!platform::is_regular(status)) {
        throw error(errc::invalid_argument, "is not a regular file");
    }
    if (platform::removal_guard(old->get()).has_writer()) {
        throw error(errc::io, "it is locked by another writer");
    }
    if (const summary totals = summarize(byte_source::descriptor(old->get())); totals.unfinished) {
        throw error(*totals.unfinished);
    }
    if (!logs::rewrite_finished(old, status, target, logs::replacement_name(target),
                                stream::frame_cursor(), how)) {
        throw error(errc::io, "another program has changed it, or has it open for writing");
    }
}

}  // namespace huffstream
