// The functions that take all their input at once. They code straight between the caller's spans.

#include <algorithm>
#include <atomic>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#include <huffstream/huffstream.hpp>

#include "frame/block_splitter.hpp"
#include "frame/decoder.hpp"
#include "kernels/select.hpp"
#include "stamps/recorder.hpp"
#include "stream/frame_cursor.hpp"
#include "stream/ledger.hpp"
#include "stream/settings.hpp"

namespace huffstream {
namespace {

/// A frame coder for one call. The process keeps one idle between calls, because fresh memory
/// would cost a small input more than its coding.
template <class Coder>
class borrowed {
public:
    borrowed() : coder_(idle.exchange(nullptr)) {
        const kernels::kernel& kernel = kernels::active();
        if (!coder_ || &coder_->kernel() != &kernel) {
            coder_ = std::make_unique<Coder>(kernel);
        }
    }
    borrowed(const borrowed&) = delete;
    borrowed& operator=(const borrowed&) = delete;
    ~borrowed() { coder_.reset(idle.exchange(coder_.release())); }

    Coder* operator->() const noexcept { return coder_.get(); }

private:
    static inline std::atomic<Coder*> idle{nullptr};
    std::unique_ptr<Coder> coder_;
};

/// The caller's buffer, filled from its start.
class filling {
public:
    explicit filling(std::span<std::byte> out) noexcept : out_(as_writable_numbers(out)) {}

    byte_span claim(std::size_t size, std::uint64_t position = 0) {
        if (size > rest().size()) {
            throw error(errc::over_limit,
                        "the result does not fit in the buffer of " + std::to_string(out_.size()) +
                            " bytes",
                        position);
        }
        size_ += size;
        return out_.subspan(size_ - size, size);
    }

    void append(byte_view bytes) { copy_bytes(bytes, claim(bytes.size()).data()); }

    [[nodiscard]] byte_span rest() const noexcept { return out_.subspan(size_); }
    [[nodiscard]] std::size_t size() const noexcept { return size_; }

private:
    byte_span out_;
    std::size_t size_ = 0;
};

void compress_on_this_thread(byte_view plain, const params& settings, filling& out) {
    const borrowed<frame::block_splitter> coder;
    stream::ledger ledger;
    buffer spare;
    std::vector<frame::header> headers;
    stamps::recorder recorder;
    std::vector<stamps::block_times> times;
    const auto add_index_if_due = [&] {
        if (ledger.index_due()) {
            out.append(ledger.take_index());
        }
    };
    const auto add_record = [&](bool ends_log) {
        if (const std::vector<std::uint8_t> payload = recorder.take(ends_log); !payload.empty()) {
            out.append(ledger.take_record(payload));
            add_index_if_due();
        }
    };
    while (!plain.empty()) {
        const byte_view block = plain.first(std::min(plain.size(), settings.block_size));
        // The coder wants room for the whole block, though the frames may fit in less.
        const std::size_t capacity = frame::block_splitter::capacity(block.size(), settings.level);
        bool in_place = out.rest().size() >= capacity;
        byte_span frames = in_place ? out.rest().first(capacity) : spare.room(capacity);
        coder->encode(block, settings.level, frames, headers);
        if (in_place && headers.size() > 1) {
            // An index frame may come between them, and would overwrite those after it.
            const byte_view written = frames.first(frame::total_size(headers));
            frames = spare.room(written.size());
            copy_bytes(written, frames.data());
            in_place = false;
        }
        for (frame::header& fields : headers) {
            const byte_span target = out.claim(fields.frame_size());
            if (!in_place) {
                copy_bytes(frames.first(target.size()), target.data());
            }
            frames = frames.subspan(target.size());
            ledger.append(fields);
            frame::write_header(fields, target.first<frame::header_size>());
            add_index_if_due();
        }
        if (settings.level >= stamps::first_recording_level) {
            stamps::read_times(block, headers, times);
            recorder.add(headers, times);
            if (recorder.is_due()) {
                add_record(false);
            }
        }
        plain = plain.subspan(block.size());
    }
    add_record(true);
    out.append(ledger.take_ending());
}

/// Shows `on_data` each data frame's header, payload and position, and checks all else.
template <class Handler>
void read_whole(std::span<const std::byte> archive, const Handler& on_data) {
    stream::frame_cursor cursor;
    lookahead ahead;
    ahead.add(as_numbers(archive));
    for (const frame::header* fields = cursor.look(ahead);
         fields != nullptr && fields->frame_size() <= ahead.bytes().size();
         fields = cursor.look(ahead)) {
        const byte_view payload = frame::payload_of(*fields, ahead.bytes());
        if (fields->is_data()) {
            on_data(*fields, payload, cursor.at().position);
        } else {
            frame::check_payload(*fields, payload, cursor.at().position);
        }
        cursor.pass();
    }
    if (!cursor.is_whole(ahead.bytes())) {
        throw cursor.fault_at_end(ahead.bytes());
    }
}

/// The size that the headers declare, up to the first fault in them.
std::size_t declared_size(std::span<const std::byte> archive, std::size_t max_size) {
    std::size_t size = 0;
    try {
        read_whole(archive, [&](const frame::header& fields, byte_view, std::uint64_t position) {
            if (fields.plain_size > max_size - size) {
                throw error(errc::over_limit,
                            "the frame at byte " + std::to_string(position) +
                                " takes the result over the cap of " + std::to_string(max_size) +
                                " bytes",
                            position);
            }
            size += fields.plain_size;
        });
    } catch (const error& fault) {
        // Decoding meets any other fault again, or an earlier one.
        if (fault.code() == errc::over_limit) {
            throw;
        }
    }
    return size;
}

}  // namespace

std::size_t compress_bound(std::size_t plain_size, const params& settings) {
    // A block becomes several frames only if they take less than is allowed here for one, and
    // a time record is written only if the frames before it have saved its room.
    const std::size_t frames = plain_size / stream::resolve(settings).block_size + 1;
    const std::size_t pieces = frames / frame::max_index_entries + 1;
    const std::size_t overhead = frames * (frame::header_size + frame::index_entry_size) +
                                 pieces * (frame::header_size + frame::index_prefix_size) +
                                 frame::header_size + frame::end_payload_size;
    if (plain_size > std::numeric_limits<std::size_t>::max() - overhead) {
        throw error(errc::over_limit, "the archive's size would overflow");
    }
    return plain_size + overhead;
}

std::size_t compress_into(std::span<const std::byte> plain, std::span<std::byte> out,
                          const params& settings) {
    const params resolved = stream::resolve(settings);
    filling result(out);
    if (resolved.threads == 1 || plain.size() <= resolved.block_size) {
        compress_on_this_thread(as_numbers(plain), resolved, result);
    } else {
        encoder threaded(
            [&](std::span<const std::byte> frames) { result.append(as_numbers(frames)); },
            resolved);
        threaded.write(plain);
        threaded.finish();
    }
    return result.size();
}

std::vector<std::byte> compress(std::span<const std::byte> plain, const params& settings) {
    buffer room;
    const auto out = std::as_writable_bytes(room.room(compress_bound(plain.size(), settings)));
    const auto archive = out.first(compress_into(plain, out, settings));
    return {archive.begin(), archive.end()};
}

std::size_t decompress_into(std::span<const std::byte> archive, std::span<std::byte> out) {
    const borrowed<frame::decoder> coder;
    filling result(out);
    read_whole(
        archive, [&](const frame::header& fields, byte_view payload, std::uint64_t position) {
            coder->decode(fields, payload, result.claim(fields.plain_size, position), position);
        });
    return result.size();
}

std::vector<std::byte> decompress(std::span<const std::byte> archive, std::size_t max_size) {
    // Headers can be forged, so memory beyond this is taken only as blocks prove real.
    const std::size_t trusted =
        std::min(64 * archive.size(), 2 * archive.size() + 4 * max_block_size);
    const std::size_t declared = declared_size(archive, max_size);
    std::vector<std::byte> plain;
    plain.reserve(std::min(declared, trusted));

    const borrowed<frame::decoder> coder;
    read_whole(archive,
               [&](const frame::header& fields, byte_view payload, std::uint64_t position) {
                   const std::size_t size = plain.size() + fields.plain_size;
                   if (size > plain.capacity()) {
                       plain.reserve(std::min(declared, 2 * size));
                   }
                   plain.resize(size);
                   coder->decode(fields, payload,
                                 as_writable_numbers(plain).last(fields.plain_size), position);
               });
    return plain;
}

}  // namespace huffstream
