// Finding the intact frames in damaged input. This is the only reader that searches for the magic.

#include <huffstream/archive.hpp>

#include <algorithm>
#include <string>
#include <vector>

#include "archive/cursor.hpp"
#include "archive/gap_tracker.hpp"
#include "archive/scan.hpp"
#include "archive/verifier.hpp"
#include "stream/index.hpp"
#include "stream/ledger.hpp"
#include "stream/pool.hpp"
#include "stream/settings.hpp"

namespace huffstream {
namespace archives {
namespace {

constexpr std::size_t search_step = std::size_t{1} << 16;
constexpr std::size_t small_frame_size = 4096;

/// Forged headers could make recovery decode 16 MiB for every 40 bytes: by overlapping, or by
/// claiming huge blocks. Each trick has an allowance of wasted work, which grows with the input
/// read, and beyond it such frames are not tried. Other frames always are.
class allowance {
public:
    [[nodiscard]] bool spent_at(std::uint64_t position) const noexcept {
        return wasted_ > (std::uint64_t{256} << 20) + 8 * position;
    }
    void waste(const frame::header& fields) noexcept {
        wasted_ += fields.frame_size() + fields.plain_size;
    }

private:
    std::uint64_t wasted_ = 0;
};

bool claims_huge_block(const frame::header& fields) noexcept {
    return fields.plain_size / 4096 > fields.frame_size();
}

bool holds_header(byte_view frame_bytes) noexcept {
    return find_sealed_header(frame_bytes.subspan(1)).has_value();
}

/// An empty stream's payload is all zeros, as is any frame's after a power cut. So only a header
/// that is all but right shows that no data stood here.
bool resembles_empty_stream(byte_view bytes) {
    const std::vector<std::uint8_t> empty = stream::ledger().take_ending();
    std::size_t differences = 0;
    for (std::size_t i = 0; i < frame::header_size; ++i) {
        differences += bytes[i] != empty[i] ? 1U : 0U;
    }
    return differences <= frame::magic.size();
}

std::string cause_of_bad_header(byte_view start, std::uint64_t position) {
    try {
        if (start.size() == frame::header_size && frame::resembles_header(start)) {
            frame::read_header(start.first<frame::header_size>(), position);
        }
    } catch (const error& fault) {
        return fault.what();
    }
    return "no frame starts at byte " + std::to_string(position);
}

class salvager {
public:
    salvager(const input& from, const sink& output, const gap_handler& on_gap, unsigned threads)
        : cursor_(from),
          output_(&output),
          tracker_(on_gap),
          jobs_(stream::pool::slot_count(threads)),
          pool_(
              threads, [this](std::size_t slot, unsigned thread) { verify(jobs_[slot], thread); },
              [this](std::size_t slot) { deliver(jobs_[slot]); }) {
        for (unsigned thread = 0; thread < threads; ++thread) {
            coders_.emplace_back(kernels::active());
        }
    }

    recovery run() {
        const byte_view first = cursor_.peek(frame::header_size);
        if (first.empty()) {
            throw frame::truncated(0, "before its first frame");
        }
        const error foreign = frame::foreign(first);
        saw_frame_ = frame::resembles_header(first);
        try {
            while (step()) {
            }
        } catch (...) {
            pool_.drain();  // what was read before a failing read is still wanted
            throw;
        }
        pool_.drain();
        if (!saw_frame_) {
            throw error(foreign);
        }
        return tracker_.finish(cursor_.position());
    }

private:
    struct job {
        frame::header fields;
        std::uint64_t position = 0;
        byte_view bytes;
        buffer bytes_room;
        buffer block_room;
        /// Empty if the frame is intact.
        std::string fault;
    };

    bool step() {
        const byte_view start = cursor_.peek(frame::header_size);
        if (start.empty()) {
            return false;
        }
        if (const auto fields = header_of(start)) {
            saw_frame_ = true;
            take_frame(*fields);
        } else {
            pool_.drain();
            pass_bad_header();
        }
        return true;
    }

    void take_frame(const frame::header& fields) {
        const std::uint64_t position = cursor_.position();
        const std::size_t size = fields.frame_size();
        cursor_.read_ahead(size < small_frame_size ? search_step : 0);
        const byte_view ahead = cursor_.peek(size + frame::header_size);
        // If the stream goes on where the header says, there is no frame inside this one, whatever
        // its payload looks like. So it can be verified later, on any thread.
        const auto next = header_of(ahead.subspan(std::min(size, ahead.size())));
        const bool continued = next && next->offset == fields.offset + fields.plain_size &&
                               fields.kind != frame::kind::end;
        if (continued && !claims_huge_block(fields) && pool_.wants(fields.plain_size)) {
            job& later = jobs_[pool_.acquire(fields.plain_size)];
            later.fields = fields;
            later.position = position;
            later.bytes = cursor_.take(size, later.bytes_room);
            pool_.submit();
            return;
        }
        pool_.drain();
        job& now = jobs_.front();
        now.fields = fields;
        now.position = position;
        now.bytes = ahead.first(std::min(size, ahead.size()));
        try_now(now);
        if (!now.fault.empty() && fields.kind == frame::kind::end && is_followed_by_stream()) {
            tracker_.damaged_end(&fields, position, now.fault);
            cursor_.skip(size);
            return;
        }
        deliver(now);
        // Otherwise bytes may be missing, and the next frame may start anywhere.
        cursor_.skip(now.fault.empty() || continued ? size : 1);
    }

    void try_now(job& now) {
        const bool huge = claims_huge_block(now.fields);
        if (now.bytes.size() < now.fields.frame_size()) {
            now.fault = frame::damaged(now.position, "it is cut short").what();
        } else if ((huge && huge_blocks_.spent_at(now.position)) ||
                   (overlaps_.spent_at(now.position) && holds_header(now.bytes))) {
            now.fault = frame::damaged(now.position, "it resembles many that failed").what();
        } else {
            verify(now, 0);
            if (!now.fault.empty() && huge) {
                huge_blocks_.waste(now.fields);
            }
            if (!now.fault.empty() && holds_header(now.bytes)) {
                overlaps_.waste(now.fields);
            }
        }
    }

    void verify(job& mine, unsigned thread) {
        mine.fault.clear();
        try {
            open_frame(coders_[thread], mine.fields, mine.bytes.subspan(frame::header_size),
                       mine.block_room.room(mine.fields.plain_size), mine.position);
        } catch (const error& fault) {
            mine.fault = fault.what();
        }
    }

    void deliver(const job& done) {
        if (!done.fault.empty()) {
            tracker_.damaged(done.fields, done.position, done.fault);
        } else if (tracker_.intact(done.fields, done.position) && done.fields.is_data()) {
            (*output_)(std::as_bytes(byte_view(done.block_room.data(), done.fields.plain_size)));
        }
    }

    /// Whether what comes after an end frame's worth of bytes may follow a stream.
    bool is_followed_by_stream() {
        const byte_view ahead = cursor_.peek(end_frame_size + frame::header_size);
        if (ahead.size() < end_frame_size) {
            return false;
        }
        const byte_view after = ahead.subspan(end_frame_size);
        const auto next = header_of(after);
        return next ? next->offset == 0 : without_trailing_zeros(after).empty();
    }

    /// An end frame's payload starts with its own position, which shows that no data is missing.
    bool is_at_headless_end_frame() {
        const auto due = tracker_.end_frame_position(cursor_.position());
        if (!due || !is_followed_by_stream()) {
            return false;
        }
        const byte_view bytes = cursor_.peek(end_frame_size);
        return stream::parse_end(bytes.subspan(frame::header_size)).position == *due &&
               (*due != 0 || resembles_empty_stream(bytes)) &&
               !frame::is_sealed(bytes.first<frame::header_size>());
    }

    void pass_bad_header() {
        const std::uint64_t position = cursor_.position();
        if (!tracker_.in_unusable_bytes()) {
            const std::string cause =
                cause_of_bad_header(cursor_.peek(frame::header_size), position);
            if (is_at_headless_end_frame()) {
                tracker_.damaged_end(nullptr, position, cause);
                cursor_.skip(end_frame_size);
                return;
            }
            if (!tracker_.in_stream() && cursor_.peek(1)[0] == 0 && cursor_.skip_zeros()) {
                return;  // padding
            }
            tracker_.unusable(position, cause);
        }
        if (cursor_.position() == position) {
            cursor_.skip(1);
        }
        find_header();
    }

    /// Moves to the next sealed header, or to the end.
    void find_header() {
        cursor_.read_ahead(search_step);
        while (cursor_.peek(frame::header_size).size() == frame::header_size) {
            const byte_view ahead = cursor_.buffered();
            if (const auto distance = find_sealed_header(ahead)) {
                saw_frame_ = true;
                cursor_.skip(*distance);
                return;
            }
            cursor_.skip(ahead.size() - (frame::header_size - 1));
        }
        cursor_.skip(cursor_.buffered().size());
    }

    cursor cursor_;
    const sink* output_;
    /// The workers' while jobs are in flight.
    gap_tracker tracker_;
    allowance overlaps_;
    allowance huge_blocks_;
    bool saw_frame_ = false;
    std::vector<frame::decoder> coders_;
    std::vector<job> jobs_;
    /// Last, so that its threads stop before what they use is destroyed.
    stream::pool pool_;
};

recovery recover(const input& from, const sink& output, const gap_handler& on_gap,
                 const params& settings) {
    if (!output) {
        throw error(errc::invalid_argument, "the sink for recovered bytes is empty");
    }
    return salvager(from, output, on_gap, stream::usable_threads(settings.threads)).run();
}

}  // namespace
}  // namespace archives

recovery recover(const sequential_source& source, const sink& output, const gap_handler& on_gap,
                 const params& settings) {
    if (!source) {
        throw error(errc::invalid_argument, "the source to recover from is empty");
    }
    return archives::recover(archives::pipe_input([&source](auto out) { return source(out); }),
                             output, on_gap, settings);
}

recovery recover(std::span<const std::byte> bytes, const sink& output, const gap_handler& on_gap,
                 const params& settings) {
    return archives::recover(archives::memory_input(bytes), output, on_gap, settings);
}

}  // namespace huffstream
