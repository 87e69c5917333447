#include <algorithm>

#include <huffstream/extract.hpp>
#include <huffstream/platform/file.hpp>

#include "common/failure.hpp"
#include "common/text.hpp"
#include "tasks/tasks.hpp"

namespace huffstream::cli {
namespace {

/// Decodes the stream that the job wrote, which is the end of its file, and returns its plain size.
std::uint64_t decoded_size(const job& work) {
    const int file = work.target.file();
    const std::uint64_t end = platform::size_of(file);
    platform::seek(file, end - std::min(end, work.target.bytes_written()));
    std::uint64_t plain_size = 0;
    huffstream::extract(
        byte_source::descriptor(file),
        [&](std::span<const std::byte> bytes) { plain_size += bytes.size(); },
        read_options().threads(thread_count(work)));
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
