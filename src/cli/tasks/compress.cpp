#include <algorithm>
#include <array>
#include <memory>
#include <optional>

#include <huffstream/huffstream.hpp>
#include <huffstream/platform/signals.hpp>

#include "tasks/tasks.hpp"

namespace huffstream::cli {
namespace {

using namespace std::chrono_literals;

// A signal often reaches the program that feeds us too. These bound the wait for its last lines.
constexpr auto drain_silence = 200ms;
constexpr auto drain_time = 1s;
constexpr std::uint64_t drain_size = std::uint64_t{16} << 20;

/// A pipe is locked while either side copies, so a busy one is emptied in few, large reads.
/// Splicing it away would be quicker still, but a writer that uses vmsplice could then change bytes
/// unread.
constexpr std::size_t large_read_size = std::size_t{512} << 10;

struct alignas(64) large_buffer {
    std::array<std::byte, large_read_size> bytes;
};

/// Moves a job's input into an encoder, and flushes on time.
class feeder {
public:
    explicit feeder(const job& work)
        : work_(work),
          encoder_(work.target.as_sink(),
                   {work.settings.level, work.settings.block_size, thread_count(work)}) {}

    /// Reads until the input ends or a signal asks for a stop.
    void feed() {
        feed_in_parallel(work_, encoder_);
        while (platform::signals::stop_signal() == 0) {
            // After a worker's write has failed, flushing brings its exception here.
            if (work_.target.has_failed() || (flush_due_ != never && clock::now() >= flush_due_)) {
                flush();
            }
            work_.meter.update();
            if (work_.source.wait(std::min(flush_due_, work_.meter.due())) && !read_once()) {
                return;
            }
        }
    }

    /// Reads what is waiting, in bounded time even if the writer never pauses.
    void drain() {
        input& source = work_.source;
        const auto deadline = clock::now() + drain_time;
        const std::uint64_t limit = source.bytes_read() + drain_size;
        auto silent_at = clock::now() + drain_silence;
        while (clock::now() < std::min(deadline, silent_at) && source.bytes_read() < limit) {
            if (source.wait(std::min(deadline, silent_at))) {
                if (!read_once()) {
                    return;
                }
                silent_at = clock::now() + drain_silence;
            }
        }
        const std::uint64_t end = source.bytes_read() + source.waiting();
        while (source.bytes_read() < end && source.waiting() > 0 && read_once()) {
        }
    }

    void flush() {
        encoder_.flush();
        flush_due_ = never;
    }

    void finish() { encoder_.finish(); }

private:
    std::span<std::byte> large_room() {
        if (!large_) {
            large_ = std::make_unique<large_buffer>();
        }
        return large_->bytes;
    }

    /// False at the end of the input.
    bool read_once() {
        const bool is_large = may_read_large_ && work_.source.bytes_read() >= large_read_size;
        const std::span<std::byte> room = is_large ? large_room() : encoder_.prepare();
        const std::size_t size = work_.source.read(room);
        if (size == 0) {
            return false;
        }
        const auto timeout = work_.settings.flush_timeout;
        const auto arrival = timeout ? clock::now() : never;
        if (is_large) {
            encoder_.write(room.first(size));
        } else {
            encoder_.commit(size);
        }
        if (encoder_.pending() == 0) {
            flush_due_ = never;
        } else if (timeout && encoder_.pending() <= size) {
            // The oldest waiting byte sets the time. A tenth of it is left for coding and writing.
            flush_due_ = arrival + *timeout * 9 / 10;
        }
        return true;
    }

    const job& work_;
    encoder encoder_;
    /// Only at level 1 on one thread does the encoder code straight from our buffer, with no copy.
    bool may_read_large_ =
        !work_.source.is_regular() && work_.settings.level == 1 && thread_count(work_) == 1;
    std::unique_ptr<large_buffer> large_;
    clock::time_point flush_due_ = never;
};

/// Saves what was read before a failure. From a pipe it cannot be read again.
void salvage(feeder& stream) noexcept {
    try {
        stream.flush();
    } catch (...) {  // the first failure is the one to report
    }
}

}  // namespace

void compress(const job& work) {
    // A temporary file is simply removed; any other output should get what has been read.
    std::optional<platform::signals::deferred_stop> deferred;
    if (!work.target.is_stored()) {
        deferred.emplace();
    }
    feeder stream(work);
    try {
        stream.feed();
        if (platform::signals::stop_signal() != 0 && work.settings.append) {
            stream.drain();
        }
    } catch (...) {
        salvage(stream);
        throw;
    }
    // Asked even after the input has ended, since the same Ctrl-C may have ended it.
    if (platform::signals::stop_signal() != 0 && !work.settings.append) {
        salvage(stream);
        platform::signals::die_of(platform::signals::stop_signal());
    }
    stream.finish();
}

}  // namespace huffstream::cli
