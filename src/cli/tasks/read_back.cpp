#include <unistd.h>

#include <algorithm>

#include <huffstream/huffstream.hpp>

#include "archive/input.hpp"
#include "cli/failure.hpp"
#include "cli/report/text.hpp"
#include "cli/tasks/tasks.hpp"
#include "stream/fetch.hpp"

namespace huffstream::cli {
namespace {

/// Decodes the stream that the job wrote, which is the end of its file, and returns its plain size.
std::uint64_t decoded_size(const job& work) {
    const int file = work.target.file();
    if (::lseek(file, 0, SEEK_SET) != 0) {
        throw system_failure(work.target.name(), "read back");
    }
    const archives::input archive = archives::descriptor_input(file);
    const std::uint64_t end = archive.size();
    const std::uint64_t begin = end - std::min(end, work.target.bytes_written());

    std::uint64_t plain_size = 0;
    decoder coder([&](std::span<const std::byte> block) { plain_size += block.size(); },
                  {.threads = thread_count(work)});
    const auto to_the_end = [](std::uint64_t /*position*/) { return true; };
    std::uint64_t position = stream::fetch::into(coder, {archive.read, begin, end, to_the_end});
    while (const std::size_t size = archive.read(position, coder.prepare())) {
        coder.commit(size);
        position += size;
    }
    coder.finish();
    return plain_size;
}

}  // namespace

void read_back(const job& work) {
    const std::string refusal =
        "not removed, because what was written to " + work.target.name() + " does not read back: ";
    try {
        if (const std::uint64_t size = decoded_size(work); size != work.source.bytes_read()) {
            throw failure(work.source.name(), refusal + "it holds " + counted(size, "byte"));
        }
    } catch (const error& problem) {
        throw failure(work.source.name(), refusal + problem.what());
    }
}

}  // namespace huffstream::cli
