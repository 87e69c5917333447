#include <utility>
#include <vector>

#include <huffstream/huffstream.hpp>

#include "base/buffer.hpp"
#include "frame/decoder.hpp"
#include "kernels/select.hpp"
#include "stream/pool.hpp"
#include "stream/reader.hpp"
#include "stream/settings.hpp"
#include "stream/sticky_failure.hpp"

namespace huffstream {

class decoder::state {
public:
    state(sink output, unsigned threads)
        : reader([this](const frame::header& fields, byte_view payload, std::uint64_t position) {
              take_frame(fields, payload, position);
          }),
          output_(std::move(output)),
          jobs_(stream::pool::slot_count(threads)),
          pool_(
              threads,
              [this](std::size_t slot, unsigned thread) {
                  job& mine = jobs_[slot];
                  decode({mine.payload.data(), mine.fields.payload_size}, mine, thread);
              },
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

    void drain() { pool_.drain(); }

    stream::reader reader;
    stream::sticky_failure guard;

private:
    struct job {
        frame::header fields;
        std::uint64_t position = 0;
        buffer payload;
        buffer block;
    };

    void take_frame(const frame::header& fields, byte_view payload, std::uint64_t position) {
        const bool pooled = pool_.wants(fields.plain_size);
        if (!pooled) {
            pool_.drain();
        }
        job& next = jobs_[pooled ? pool_.acquire(fields.plain_size) : 0];
        next.fields = fields;
        next.position = position;
        if (pooled) {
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

    void deliver(const job& done) {
        output_(std::as_bytes(byte_view(done.block.data(), done.fields.plain_size)));
    }

    sink output_;
    std::vector<frame::decoder> coders_;
    std::vector<job> jobs_;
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
