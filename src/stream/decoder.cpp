#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <huffstream/huffstream.hpp>

#include "base/buffer.hpp"
#include "frame/decoder.hpp"
#include "kernels/select.hpp"
#include "stream/fetch.hpp"
#include "stream/pool.hpp"
#include "stream/reader.hpp"
#include "stream/settings.hpp"
#include "stream/sticky_failure.hpp"
#include "stream/warm_buffers.hpp"

namespace huffstream {

class decoder::state {
public:
    state(sink output, unsigned threads)
        : reader([this](const frame::header& fields, byte_view payload, std::uint64_t position) {
              take_frame(fields, payload, position);
          }),
          output_(std::move(output)),
          jobs_(stream::pool::slot_count(threads)),
          fetched_(threads),
          spare_blocks_(threads),
          pool_(
              threads, [this](std::size_t slot, unsigned thread) { work(jobs_[slot], thread); },
              [this](std::size_t slot) { deliver(jobs_[slot]); }) {
        if (!output_) {
            throw error(errc::invalid_argument, "the decoder's sink is empty");
        }
        for (unsigned thread = 0; thread < threads; ++thread) {
            coders_.emplace_back(kernels::active());
        }
    }

    /// Frames in flight come before whatever the reader objects to: they are delivered first, and
    /// a fault in one of them is the one to report.
    template <class Action>
    decltype(auto) run(const Action& action) {
        return guard.run([&]() -> decltype(auto) {
            try {
                return action();
            } catch (...) {
                drain();
                throw;
            }
        });
    }

    std::uint64_t fetch(const stream::fetch_source& source) {
        std::uint64_t position = source.begin;
        if (!source.is_large() || !pool_.suits(max_block_size)) {
            return position;
        }
        source_ = source;
        while (position < source.end && source.go_on(position)) {
            const std::size_t skipped = submit_fetch(position, source.end);
            position += skipped;
            // Small frames are read here, many at a time; between large ones, only the header.
            const byte_span room = reader.prepare();
            const std::uint64_t wanted = skipped != 0 ? frame::header_size : room.size();
            const std::size_t size =
                source.fill(position, room.first(std::min(wanted, source.end - position)));
            if (size == 0) {
                break;
            }
            reader.commit(size);
            position += size;
        }
        drain();
        return position;
    }

    void drain() { pool_.drain(); }

    stream::reader reader;
    stream::sticky_failure guard;

private:
    struct job {
        frame::header fields;
        std::uint64_t position = 0;
        buffer payload;
        /// Set if the job reads its payload from `source_` by itself.
        std::optional<std::uint64_t> fetch_from;
        buffer block;
        /// Set while `block` is on loan from `spare_blocks_`, to the thread that fills it.
        std::optional<unsigned> borrower;
    };

    /// Larger blocks do not stay in a core's cache.
    static constexpr std::size_t largest_warm_block = std::size_t{256} << 10;

    /// Leaves the payload at `position` to a job if it can, and then returns its size.
    std::size_t submit_fetch(std::uint64_t position, std::uint64_t end) {
        const frame::header* const ahead = reader.large_frame_ahead();
        if (ahead == nullptr || ahead->payload_size > end - position) {
            return 0;
        }
        const frame::header fields = *ahead;
        job& next = jobs_[pool_.acquire(fields.plain_size)];
        next.fields = fields;
        next.position = reader.skip_payload();
        next.fetch_from = position;
        pool_.submit();
        return fields.payload_size;
    }

    byte_view fetch_payload(const job& mine, unsigned thread) {
        const byte_span payload = fetched_[thread].room(mine.fields.payload_size);
        const std::size_t size = source_.fill(*mine.fetch_from, payload);
        if (size < payload.size()) {
            throw frame::truncated(mine.position + frame::header_size + size,
                                   "inside the frame at byte " + std::to_string(mine.position));
        }
        return payload;
    }

    void work(job& mine, unsigned thread) {
        if (mine.fields.plain_size <= largest_warm_block) {
            mine.block = spare_blocks_.take(thread);
            mine.borrower = thread;
        }
        decode(mine.fetch_from ? fetch_payload(mine, thread)
                               : byte_view(mine.payload.data(), mine.fields.payload_size),
               mine, thread);
    }

    void take_frame(const frame::header& fields, byte_view payload, std::uint64_t position) {
        const bool pooled = pool_.wants(fields.plain_size);
        if (!pooled) {
            pool_.drain();
        }
        job& next = jobs_[pooled ? pool_.acquire(fields.plain_size) : 0];
        next.fields = fields;
        next.position = position;
        if (pooled) {
            next.fetch_from.reset();
            reader.keep(payload, next.payload);
            pool_.submit();
        } else {
            decode(payload, next, 0);
            deliver(next);
        }
    }

    void decode(byte_view payload, job& into, unsigned thread) {
        coders_[thread].decode(into.fields, payload, into.block.room(into.fields.plain_size),
                               into.position);
    }

    void deliver(job& done) {
        output_(std::as_bytes(byte_view(done.block.data(), done.fields.plain_size)));
        if (const auto thread = std::exchange(done.borrower, std::nullopt)) {
            spare_blocks_.give_back(done.block, *thread);
        }
    }

    sink output_;
    std::vector<frame::decoder> coders_;
    std::vector<job> jobs_;
    stream::fetch_source source_;
    /// For each thread, the payload that it fetched.
    std::vector<buffer> fetched_;
    stream::warm_buffers spare_blocks_;
    /// Last, so that its threads stop before what they use is destroyed.
    stream::pool pool_;
};

decoder::decoder(sink output, const params& settings)
    : state_(std::make_unique<state>(std::move(output), stream::usable_threads(settings.threads))) {
}

decoder::decoder(decoder&& other) noexcept = default;
decoder& decoder::operator=(decoder&& other) noexcept = default;
decoder::~decoder() = default;

void decoder::write(std::span<const std::byte> archive) {
    state_->run([&] { state_->reader.write(as_numbers(archive)); });
}

std::span<std::byte> decoder::prepare() {
    return std::as_writable_bytes(state_->run([&] { return state_->reader.prepare(); }));
}

void decoder::commit(std::size_t size) {
    state_->run([&] { state_->reader.commit(size); });
}

std::size_t decoder::needed() const noexcept {
    return state_->guard.failed() ? 1 : state_->reader.needed();
}

bool decoder::at_end() const noexcept {
    return !state_->guard.failed() && state_->reader.at_end();
}

std::uint64_t decoder::padding() const noexcept {
    return state_->reader.padding();
}

std::uint64_t stream::fetch::into(decoder& coder, const fetch_source& source) {
    return coder.state_->run([&] { return coder.state_->fetch(source); });
}

void decoder::flush() {
    state_->run([&] { state_->drain(); });
}

void decoder::finish() {
    state_->run([&] {
        state_->drain();
        state_->reader.finish();
    });
}

}  // namespace huffstream
