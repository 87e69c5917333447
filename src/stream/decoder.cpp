#include <exception>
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
        try {
            while (position < source.end && source.go_on(position) && fetch_next(position)) {
            }
        } catch (...) {
            submit_batch();  // the frames before the fault
            throw;
        }
        submit_batch();
        drain();
        return position;
    }

    void drain() { pool_.drain(); }

    stream::reader reader;
    stream::sticky_failure guard;

private:
    struct placed_frame {
        frame::header fields;
        std::uint64_t position = 0;
    };

    struct job {
        /// One frame or, if they are fetched, several that follow each other directly.
        std::vector<placed_frame> frames;
        std::size_t plain_size = 0;
        /// The first frame's payload is here, or the job reads it from `source_` by itself.
        buffer payload;
        std::optional<std::uint64_t> fetch_from;
        buffer blocks;
        /// Set while `blocks` is on loan from `spare_blocks_`, to the thread that fills it.
        std::optional<unsigned> borrower;
        /// How much of `blocks` is good, and what stopped the rest.
        std::size_t verified = 0;
        std::exception_ptr fault;
    };

    /// More plain bytes than this do not stay in a core's cache. Up to it, fetched frames share a
    /// job, and with it one read and one write.
    static constexpr std::size_t warm_size = std::size_t{256} << 10;

    /// Leaves a large payload to a job and reads only the header after it; reads anything else
    /// here, many frames at a time. False if the source has shrunk.
    bool fetch_next(std::uint64_t& position) {
        const frame::header* const ahead = reader.large_frame_ahead();
        const bool skips = ahead != nullptr && ahead->payload_size <= source_.end - position;
        if (!skips || batch_size_ + ahead->plain_size > warm_size) {
            submit_batch();
        }
        if (skips) {
            const frame::header fields = *ahead;
            batch_start_ = batch_.empty() ? position : batch_start_;
            batch_size_ += fields.plain_size;
            batch_.push_back({fields, reader.skip_payload()});
            position += fields.payload_size;
        }
        const byte_span room = reader.prepare();
        const std::uint64_t wanted = skips ? frame::header_size : room.size();
        const std::size_t size =
            source_.fill(position, room.first(std::min(wanted, source_.end - position)));
        reader.commit(size);
        position += size;
        return size != 0;
    }

    void submit_batch() {
        if (batch_.empty()) {
            return;
        }
        job& next = jobs_[pool_.acquire(batch_size_)];
        next.frames = batch_;
        batch_.clear();
        next.plain_size = std::exchange(batch_size_, 0);
        next.fetch_from = batch_start_;
        pool_.submit();
    }

    void take_frame(const frame::header& fields, byte_view payload, std::uint64_t position) {
        const bool pooled = pool_.wants(fields.plain_size);
        if (!pooled) {
            pool_.drain();
        }
        job& next = jobs_[pooled ? pool_.acquire(fields.plain_size) : 0];
        next.frames.assign(1, {fields, position});
        next.plain_size = fields.plain_size;
        next.fetch_from.reset();
        if (pooled) {
            reader.keep(payload, next.payload);
            pool_.submit();
        } else {
            decode(payload, next, 0);
            deliver(next);
        }
    }

    void work(job& mine, unsigned thread) {
        if (mine.plain_size <= warm_size) {
            mine.blocks = spare_blocks_.take(thread);
            mine.borrower = thread;
        }
        const placed_frame& last = mine.frames.back();
        const std::size_t size = last.position - mine.frames[0].position + last.fields.payload_size;
        if (mine.fetch_from) {
            const byte_span room = fetched_[thread].room(size);
            decode(room.first(source_.fill(*mine.fetch_from, room)), mine, thread);
        } else {
            decode({mine.payload.data(), size}, mine, thread);
        }
    }

    /// `bytes` starts at the first frame's payload, and is short if the file has shrunk.
    void decode(byte_view bytes, job& into, unsigned thread) {
        const byte_span blocks = into.blocks.room(into.plain_size);
        const std::uint64_t start = into.frames[0].position;
        into.verified = 0;
        try {
            for (const auto& [fields, position] : into.frames) {
                if (position - start + fields.payload_size > bytes.size()) {
                    throw frame::truncated(start + frame::header_size + bytes.size(),
                                           "inside the frame at byte " + std::to_string(position));
                }
                coders_[thread].decode(fields, bytes.subspan(position - start, fields.payload_size),
                                       blocks.subspan(into.verified, fields.plain_size), position);
                into.verified += fields.plain_size;
            }
        } catch (...) {
            into.fault = std::current_exception();
        }
    }

    void deliver(job& done) {
        if (done.verified != 0) {
            output_(std::as_bytes(byte_view(done.blocks.data(), done.verified)));
        }
        if (done.fault) {
            std::rethrow_exception(done.fault);
        }
        if (const auto thread = std::exchange(done.borrower, std::nullopt)) {
            spare_blocks_.give_back(done.blocks, *thread);
        }
    }

    sink output_;
    std::vector<frame::decoder> coders_;
    std::vector<job> jobs_;
    stream::fetch_source source_;
    /// The frames for the next job, their plain size, and where the first payload is in `source_`.
    std::vector<placed_frame> batch_;
    std::size_t batch_size_ = 0;
    std::uint64_t batch_start_ = 0;
    /// For each thread, the payloads that it fetched.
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
