#include <huffstream/platform/names.hpp>
#include <huffstream/repack.hpp>

#include "common/failure.hpp"
#include "common/messages.hpp"
#include "common/text.hpp"
#include "tasks/tasks.hpp"

namespace huffstream::cli {

void repack(const job& work) {
    const options& settings = work.settings;
    input& source = work.source;
    if (!source.is_removable()) {
        throw failure(source.name(), "not repacked: it is not a regular file");
    }
    try {
        huffstream::repack(source.path(), {settings.level, settings.block_size, thread_count(work)},
                           [&](std::uint64_t position) {
                               source.count_read(position);
                               work.meter.update();
                           });
    } catch (const error& problem) {
        throw error(static_cast<errc>(problem.code().value()),
                    std::string("not repacked: ") + problem.what(), problem.offset());
    }
    if (const auto after = platform::status_at(source.path());
        after && settings.talk == verbosity::verbose) {
        say(source.name(), size_text(static_cast<std::uint64_t>(source.status().st_size)) + " -> " +
                               size_text(static_cast<std::uint64_t>(after->st_size)));
    }
}

}  // namespace huffstream::cli
