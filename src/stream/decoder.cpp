// Reading an archive whose bytes are pushed in.

#include <algorithm>
#include <utility>

#include <huffstream/huffstream.hpp>

#include "stream/frame_cursor.hpp"
#include "stream/scan.hpp"
#include "stream/settings.hpp"
#include "stream/sticky_failure.hpp"

namespace huffstream {

class decoder::state {
public:
    state(sink output, unsigned threads)
        : output_(std::move(output)),
          scan_(threads, {.work = &stream::scanned_frame::block,
                          .deliver = [this](std::span<stream::scanned_frame> frames) {
                              for (stream::scanned_frame& frame : frames) {
                                  output_(std::as_bytes(frame.block()));
                              }
                          }}) {
        if (!output_) {
            throw error(errc::invalid_argument, "the decoder's sink is empty");
        }
    }

    template <class Action>
    decltype(auto) run(const Action& action) {
        return guard.run([&]() -> decltype(auto) { return scan_.in_order(action); });
    }

    /// Only a frame that lies across two calls is copied.
    void write(byte_view bytes) {
        prepared_ = 0;
        while (!bytes.empty()) {
            const byte_view next =
                ahead_.bytes().empty() ? bytes : bytes.first(std::min(bytes.size(), needed()));
            bytes = bytes.subspan(next.size());
            ahead_.add(next);
            take_frames();
            ahead_.prepare(ahead_.bytes().empty() ? 0 : needed());
        }
    }

    /// Small frames are read many at a time. A large one gets room for the next header too, so that
    /// one read serves each frame.
    byte_span prepare() {
        const bool large = cursor.wanted() >= stream::scan::large_frame;
        prepared_ = large ? needed() + frame::header_size : bulk_read_size;
        return ahead_.prepare(prepared_);
    }

    void commit(std::size_t size) {
        if (size > std::exchange(prepared_, 0)) {
            throw error(errc::invalid_argument, "commit was given more bytes than were prepared");
        }
        ahead_.commit(size);
        take_frames();
    }

    [[nodiscard]] std::size_t needed() const noexcept {
        return cursor.wanted() - ahead_.bytes().size();
    }

    [[nodiscard]] bool at_end() const noexcept { return cursor.is_whole(ahead_.bytes()); }

    void flush() { scan_.drain(); }

    void finish() {
        flush();
        if (!at_end()) {
            throw cursor.fault_at_end(ahead_.bytes());
        }
    }

    stream::frame_cursor cursor;
    stream::sticky_failure guard;

private:
    void take_frames() {
        while (const frame::header* const fields = cursor.look(ahead_)) {
            if (ahead_.bytes().size() < fields->frame_size()) {
                return;
            }
            if (fields->is_data()) {
                scan_.add(cursor.at(), *fields, ahead_);
            } else {
                frame::check_payload(*fields, frame::payload_of(*fields, ahead_.bytes()),
                                     cursor.at().position);
            }
            cursor.pass();
        }
    }

    sink output_;
    lookahead ahead_;
    std::size_t prepared_ = 0;
    stream::scan scan_;
};

decoder::decoder(sink output, const params& settings)
    : state_(std::make_unique<state>(std::move(output), stream::usable_threads(settings.threads))) {
}

decoder::decoder(decoder&& other) noexcept = default;
decoder& decoder::operator=(decoder&& other) noexcept = default;
decoder::~decoder() = default;

void decoder::write(std::span<const std::byte> archive) {
    state_->run([&] { state_->write(as_numbers(archive)); });
}

std::span<std::byte> decoder::prepare() {
    return std::as_writable_bytes(state_->run([&] { return state_->prepare(); }));
}

void decoder::commit(std::size_t size) {
    state_->run([&] { state_->commit(size); });
}

std::size_t decoder::needed() const noexcept {
    return state_->guard.failed() ? 1 : state_->needed();
}

bool decoder::at_end() const noexcept {
    return !state_->guard.failed() && state_->at_end();
}

std::uint64_t decoder::padding() const noexcept {
    return state_->cursor.padding();
}

void decoder::flush() {
    state_->run([&] { state_->flush(); });
}

void decoder::finish() {
    state_->run([&] { state_->finish(); });
}

}  // namespace huffstream
