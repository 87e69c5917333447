#include <algorithm>
#include <atomic>
#include <optional>
#include <utility>
#include <vector>

#include <huffstream/byte_source.hpp>
#include <huffstream/huffstream.hpp>

#include "base/buffer.hpp"
#include "frame/block_splitter.hpp"
#include "kernels/select.hpp"
#include "stamps/recorder.hpp"
#include "stream/encoding.hpp"
#include "stream/ledger.hpp"
#include "stream/pool.hpp"
#include "stream/settings.hpp"
#include "stream/sticky_failure.hpp"

namespace huffstream {

class encoder::state {
public:
    state(sink output, const params& settings)
        : output_(std::move(output)),
          settings_(settings),
          records_times_(settings.level >= stamps::first_recording_level),
          jobs_(stream::pool::slot_count(settings.threads)),
          fetched_(settings.threads),
          pool_(
              settings.threads,
              [this](std::size_t slot, unsigned thread) { work(jobs_[slot], thread); },
              [this](std::size_t slot) { deliver_unless_cut(jobs_[slot]); }) {
        if (!output_) {
            throw error(errc::invalid_argument, "the encoder's sink is empty");
        }
        for (unsigned thread = 0; thread < settings.threads; ++thread) {
            coders_.emplace_back(kernels::active());
        }
    }

    void write(byte_view plain) {
        while (!plain.empty()) {
            const byte_span room = prepare();
            const std::size_t size = std::min(room.size(), plain.size());
            if (size == settings_.block_size && settings_.threads == 1) {
                encode_here(plain.first(size));
            } else {
                copy_bytes(plain.first(size), room.data());
                commit(size);
            }
            plain = plain.subspan(size);
        }
        prepared_ = 0;
    }

    byte_span prepare() {
        if (finished_) {
            throw error(errc::invalid_argument, "the stream is already finished");
        }
        prepared_ = settings_.block_size - pending_;
        return block_.room(settings_.block_size).subspan(pending_);
    }

    void commit(std::size_t size) {
        if (size > std::exchange(prepared_, 0)) {
            throw error(errc::invalid_argument, "commit was given more bytes than were prepared");
        }
        pending_ += size;
        if (pending_ == settings_.block_size) {
            end_block();
        }
    }

    std::uint64_t write_from(const byte_source& from,
                             const std::function<bool(std::uint64_t)>& go_on) {
        std::uint64_t position = 0;
        bool is_stopped = false;
        const auto may_go_on = [&] {
            is_stopped = is_stopped || (go_on && !go_on(position));
            return !is_stopped;
        };
        const std::size_t size = settings_.block_size;
        const std::uint64_t end = from.seekable() ? from.size() : 0;
        if (!finished_ && pending_ == 0 && end > smallest_shared_file && pool_.suits(size)) {
            source_ = from;
            for (; position + size <= end && cut_at_ == uncut && may_go_on(); position += size) {
                jobs_[pool_.acquire(size)].fetch_from = position;
                pool_.submit();
            }
            pool_.drain();
            source_.reset();
            position = std::min(position, cut_at_.exchange(uncut));
        }
        // This also finds a file that has grown or shrunk.
        for (std::size_t count = 1; count != 0 && may_go_on(); position += count) {
            count = from.read(position, std::as_writable_bytes(prepare()));
            commit(count);
        }
        prepared_ = 0;
        return position;
    }

    void end_block_early() {
        prepared_ = 0;
        if (pending_ != 0) {
            end_block();
        }
    }

    void flush() {
        end_block_early();
        pool_.drain();
    }

    void finish() {
        flush();
        if (!std::exchange(finished_, true)) {
            send_record(true);
            send(ledger_.take_ending());
        }
    }

    /// Only before the first write.
    void record_at_any_level() noexcept { records_times_ = true; }

    void flush_records() {
        flush();
        send_record(false);
    }

    [[nodiscard]] std::size_t pending() const noexcept { return pending_; }

    stream::sticky_failure guard;

private:
    struct job {
        buffer block;
        byte_view plain;
        /// Set if the job reads its block from `source_` by itself.
        std::optional<std::uint64_t> fetch_from;
        buffer frames;
        std::vector<frame::header> headers;
        std::vector<stamps::block_times> times;
    };

    static constexpr std::uint64_t uncut = UINT64_MAX;
    /// A smaller file is coded before threads have paid for their start.
    static constexpr std::uint64_t smallest_shared_file = std::uint64_t{2} << 20;

    void work(job& mine, unsigned thread) {
        if (mine.fetch_from) {
            const byte_span room = fetched_[thread].room(settings_.block_size);
            mine.plain = room.first(source_->fill(*mine.fetch_from, std::as_writable_bytes(room)));
            if (mine.plain.size() < room.size()) {
                return;
            }
        }
        encode(mine.plain, mine, thread);
    }

    /// From a fetched block that came short, as the file has shrunk, all are left to the caller.
    void deliver_unless_cut(job& done) {
        if (cut_at_ != uncut) {
            return;
        }
        if (done.fetch_from && done.plain.size() < settings_.block_size) {
            cut_at_ = *done.fetch_from;
        } else {
            deliver(done);
        }
    }

    void end_block() {
        const byte_view plain(block_.data(), std::exchange(pending_, 0));
        if (!pool_.wants(plain.size())) {
            pool_.drain();
            encode_here(plain);
            return;
        }
        job& next = jobs_[pool_.acquire(plain.size())];
        next.block.swap(block_);
        next.plain = plain;
        next.fetch_from.reset();
        pool_.submit();
    }

    /// The pool must be empty, which frees every slot.
    void encode_here(byte_view plain) {
        encode(plain, jobs_[0], 0);
        deliver(jobs_[0]);
    }

    void encode(byte_view plain, job& into, unsigned thread) {
        const std::size_t capacity = frame::block_splitter::capacity(plain.size(), settings_.level);
        coders_[thread].encode(plain, settings_.level, into.frames.room(capacity), into.headers);
        if (records_times_) {
            stamps::read_times(plain, into.headers, into.times);
        }
    }

    void deliver(job& done) {
        std::uint8_t* next = done.frames.data();
        for (frame::header& fields : done.headers) {
            const byte_span bytes(next, fields.frame_size());
            next += bytes.size();
            ledger_.append(fields);
            frame::write_header(fields, bytes.first<frame::header_size>());
            send(bytes);
            send_index_if_due();
        }
        if (records_times_) {
            recorder_.add(done.headers, done.times);
            if (recorder_.is_due()) {
                send_record(false);
            }
        }
    }

    void send_record(bool ends_log) {
        if (const std::vector<std::uint8_t> payload = recorder_.take(ends_log); !payload.empty()) {
            send(ledger_.take_record(payload));
            send_index_if_due();
        }
    }

    void send_index_if_due() {
        if (ledger_.index_due()) {
            send(ledger_.take_index());
        }
    }

    void send(byte_view bytes) { output_(std::as_bytes(bytes)); }

    sink output_;
    params settings_;
    bool records_times_;
    buffer block_;
    std::size_t pending_ = 0;
    std::size_t prepared_ = 0;
    bool finished_ = false;
    stream::ledger ledger_;
    stamps::recorder recorder_;
    std::vector<frame::block_splitter> coders_;
    std::vector<job> jobs_;
    std::optional<byte_source> source_;
    /// For each thread, the block that it fetched.
    std::vector<buffer> fetched_;
    std::atomic<std::uint64_t> cut_at_{uncut};
    /// Last, so that its threads stop before what they use is destroyed.
    stream::pool pool_;
};

encoder::encoder(sink output, const params& settings)
    : state_(std::make_unique<state>(std::move(output), stream::resolve(settings))) {}

encoder::encoder(encoder&& other) noexcept = default;
encoder& encoder::operator=(encoder&& other) noexcept = default;
encoder::~encoder() = default;

void encoder::write(std::span<const std::byte> plain) {
    state_->guard.run([&] { state_->write(as_numbers(plain)); });
}

std::span<std::byte> encoder::prepare() {
    return std::as_writable_bytes(state_->guard.run([&] { return state_->prepare(); }));
}

void encoder::commit(std::size_t size) {
    state_->guard.run([&] { state_->commit(size); });
}

std::size_t encoder::pending() const noexcept {
    return state_->pending();
}

std::uint64_t encoder::write_from(const byte_source& from,
                                  const std::function<bool(std::uint64_t)>& go_on) {
    return state_->guard.run([&] { return state_->write_from(from, go_on); });
}

void encoder::flush() {
    state_->guard.run([&] { state_->flush(); });
}

void encoder::finish() {
    state_->guard.run([&] { state_->finish(); });
}

encoder stream::log_encoder(sink output, const params& settings) {
    encoder coder(std::move(output), settings);
    coder.get().record_at_any_level();
    return coder;
}

void stream::end_block(encoder& coder) {
    coder.get().guard.run([&] { coder.get().end_block_early(); });
}

void stream::flush_records(encoder& coder) {
    coder.get().guard.run([&] { coder.get().flush_records(); });
}

}  // namespace huffstream
