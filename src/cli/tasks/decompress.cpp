#include <array>

#include <huffstream/huffstream.hpp>

#include "cli/report/messages.hpp"
#include "cli/report/text.hpp"
#include "cli/tasks/tasks.hpp"

namespace huffstream::cli {
namespace {

using namespace std::chrono_literals;

/// How long the input may pause before we look for a fault that a worker has met.
constexpr auto idle_time = 50ms;

bool may_pass_through(const job& work, std::span<const std::byte> start) {
    // An empty FILE.hfs is what a crash leaves, not plain data.
    const bool lost_archive = start.empty() && work.source.path().ends_with(work.settings.suffix);
    return work.settings.force && work.target.is_standard() && !is_archive(start) && !lost_archive;
}

void pass_through(const job& work, std::span<const std::byte> start) {
    work.target.write(start);
    work.source.read_rest([&](std::span<const std::byte> piece) {
        work.target.write(piece);
        work.meter.update();
    });
}

void await_input(const job& work, decoder& stream) {
    work.meter.update();
    if (work.source.is_regular() || work.source.wait(clock::now() + idle_time)) {
        return;
    }
    stream.flush();
    while (!work.source.wait(work.meter.due())) {
        work.meter.update();
    }
}

void decode_rest(const job& work, decoder& stream) {
    while (true) {
        await_input(work, stream);
        const std::span<std::byte> room = stream.prepare();
        std::size_t size = 0;
        try {
            size = work.source.read(room);
        } catch (...) {
            stream.flush();  // the frames before a failed read are good
            throw;
        }
        if (size == 0) {
            return;
        }
        stream.commit(size);
    }
}

}  // namespace

void decompress(const job& work) {
    std::array<std::byte, signature_size> signature{};
    const auto start = std::span(signature).first(work.source.read_fully(signature));
    if (may_pass_through(work, start)) {
        pass_through(work, start);
        return;
    }
    const unsigned threads = thread_count(work);
    if (threads > 1) {
        work.target.overlap_with_reader();
    }
    decoder stream(work.target.as_sink(), {.threads = threads});
    stream.write(start);
    feed_in_parallel(work, stream);
    decode_rest(work, stream);
    stream.finish();
    if (stream.padding() > 0 && work.settings.talk != verbosity::quiet) {
        say(work.source.name(),
            "ignored " + counted(stream.padding(), "zero byte") + " after the archive");
    }
}

}  // namespace huffstream::cli
