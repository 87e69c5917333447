// Finding the intact frames in damaged input. Where the frame cursor would refuse, this searches
// for the next header and goes on, and `gap_tracker` measures what lay between.

#include <huffstream/archive.hpp>

#include <algorithm>
#include <string>
#include <vector>

#include "archive/gap_tracker.hpp"
#include "stream/frame_cursor.hpp"
#include "stream/scan.hpp"
#include "stream/settings.hpp"

namespace huffstream {
namespace archives {
namespace {

/// Forged headers could make recovery decode 16 MiB for every 40 bytes: by overlapping, or by
/// claiming huge blocks. Each trick has a budget of wasted work, which grows with the input read,
/// and beyond it such frames are not tried. Other frames always are.
class work_budget {
public:
    [[nodiscard]] bool spent_at(std::uint64_t position) const noexcept {
        return wasted_ > at_start + per_input_byte * position;
    }
    void waste(const frame::header& fields) noexcept {
        wasted_ += fields.frame_size() + fields.plain_size;
    }

private:
    /// Sixteen of the largest blocks, which is more than real damage wastes.
    static constexpr std::uint64_t at_start = 16 * std::uint64_t{frame::max_size};
    static constexpr std::uint64_t per_input_byte = 8;

    std::uint64_t wasted_ = 0;
};

/// Of real data, only runs of one byte and the like expand more than this.
constexpr std::size_t max_usual_ratio = 4096;

bool claims_huge_block(const frame::header& fields) noexcept {
    return fields.plain_size / max_usual_ratio > fields.frame_size();
}

bool holds_header(byte_view frame_bytes) noexcept {
    return frame::find_sealed_header(frame_bytes.subspan(1)).has_value();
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

std::string cause_of_bad_header(byte_view start, std::uint64_t position, bool in_stream) {
    try {
        if (start.size() == frame::header_size && frame::resembles_header(start)) {
            stream::frame_cursor::read_header(start.first<frame::header_size>(), position,
                                              !in_stream);
        }
    } catch (const error& fault) {
        return fault.what();
    }
    return "no frame starts at byte " + std::to_string(position);
}

/// Leaves the message of a frame's fault as its result.
void verify_or_explain(stream::scanned_frame& frame) {
    try {
        frame.block();
    } catch (const error& fault) {
        frame.result = std::string(fault.what());
    }
}

class recovery_scan {
public:
    recovery_scan(const byte_source& from, const sink& output, const gap_handler& on_gap,
                  unsigned threads)
        : ahead_(from),
          output_(&output),
          tracker_(on_gap),
          scan_(threads, {verify_or_explain, [this](std::span<stream::scanned_frame> frames) {
                              for (stream::scanned_frame& frame : frames) {
                                  deliver(frame);
                              }
                          }}) {}

    recovery run() {
        const byte_view first = ahead_.peek(frame::header_size);
        const error no_frame = stream::frame_cursor().fault_at_end(first);
        saw_frame_ = frame::resembles_header(first);
        scan_.in_order([this] {
            while (step()) {
            }
        });
        scan_.drain();
        if (!saw_frame_) {
            throw error(no_frame);
        }
        return tracker_.finish(ahead_.position());
    }

private:
    bool step() {
        const byte_view start = ahead_.peek(frame::header_size);
        if (start.empty()) {
            return false;
        }
        if (const auto fields = frame::try_read_header(start)) {
            saw_frame_ = true;
            take_frame(*fields);
        } else {
            scan_.drain();
            pass_bad_header();
        }
        return true;
    }

    void take_frame(const frame::header& fields) {
        const std::uint64_t position = ahead_.position();
        const std::size_t size = fields.frame_size();
        const byte_view seen = ahead_.peek(size + frame::header_size,
                                           size < stream::scan::large_frame ? bulk_read_size : 0);
        // If the stream goes on where the header says, there is no frame inside this one, whatever
        // its payload looks like. So it can be verified later, on any thread.
        const auto next = frame::try_read_header(seen.subspan(std::min(size, seen.size())));
        const bool continued = next && next->offset == fields.offset + fields.plain_size &&
                               fields.kind != frame::kind::end;
        std::size_t passed = size;
        if (continued && !claims_huge_block(fields)) {
            scan_.add({.position = position}, fields, ahead_);
        } else if (const auto fault = try_now(fields, seen.first(std::min(size, seen.size())))) {
            if (fields.kind == frame::kind::end && is_followed_by_stream()) {
                tracker_.damaged_end(&fields, position, *fault);
            } else {
                tracker_.damaged(fields, position, *fault);
                // Bytes may be missing, and then the next frame may start anywhere.
                passed = continued ? size : 1;
            }
        }
        ahead_.skip(position + passed - ahead_.position());
    }

    /// Delivers a frame if it is intact, and otherwise returns what is wrong with it.
    std::optional<std::string> try_now(const frame::header& fields, byte_view bytes) {
        scan_.drain();
        const std::uint64_t position = ahead_.position();
        const bool huge = claims_huge_block(fields);
        if (bytes.size() < fields.frame_size()) {
            return frame::damaged(position, "it is cut short").what();
        }
        if ((huge && huge_blocks_.spent_at(position)) ||
            (overlaps_.spent_at(position) && holds_header(bytes))) {
            return frame::damaged(position, "it resembles many that failed").what();
        }
        std::optional<std::string> fault;
        fault_to_return_ = &fault;
        scan_.run_now({{.position = position}, fields, bytes});
        fault_to_return_ = nullptr;
        if (fault && huge) {
            huge_blocks_.waste(fields);
        }
        if (fault && holds_header(bytes)) {
            overlaps_.waste(fields);
        }
        return fault;
    }

    void deliver(stream::scanned_frame& frame) {
        const auto* const fault = std::any_cast<std::string>(&frame.result);
        if (fault == nullptr) {
            if (tracker_.intact(frame.fields, frame.at.position) && frame.fields.is_data()) {
                (*output_)(std::as_bytes(frame.block()));
            }
        } else if (fault_to_return_ != nullptr) {
            *fault_to_return_ = *fault;
        } else {
            tracker_.damaged(frame.fields, frame.at.position, *fault);
        }
    }

    /// Whether what comes after an end frame's worth of bytes may follow a stream.
    bool is_followed_by_stream() {
        const byte_view ahead = ahead_.peek(frame::end_frame_size + frame::header_size);
        if (ahead.size() < frame::end_frame_size) {
            return false;
        }
        const byte_view after = ahead.subspan(frame::end_frame_size);
        const auto next = frame::try_read_header(after);
        return next ? next->offset == 0 : without_trailing_zeros(after).empty();
    }

    /// An end frame's payload starts with its own position, which shows that no data is missing.
    bool is_at_headless_end_frame() {
        const auto due = tracker_.end_frame_position(ahead_.position());
        if (!due || !is_followed_by_stream()) {
            return false;
        }
        const byte_view bytes = ahead_.peek(frame::end_frame_size);
        return stream::parse_end(bytes.subspan(frame::header_size)).position == *due &&
               (*due != 0 || resembles_empty_stream(bytes)) &&
               !frame::is_sealed(bytes.first<frame::header_size>());
    }

    void pass_bad_header() {
        const std::uint64_t position = ahead_.position();
        if (!tracker_.in_unusable_bytes()) {
            const std::string cause = cause_of_bad_header(ahead_.peek(frame::header_size), position,
                                                          tracker_.in_stream());
            if (is_at_headless_end_frame()) {
                tracker_.damaged_end(nullptr, position, cause);
                ahead_.skip(frame::end_frame_size);
                return;
            }
            if (!tracker_.in_stream() && ahead_.peek(1)[0] == 0 && ahead_.skip_zeros()) {
                return;  // padding
            }
            tracker_.unusable(position, cause);
        }
        if (ahead_.position() == position) {
            ahead_.skip(1);
        }
        find_header();
    }

    /// Moves to the next sealed header, or to the end.
    void find_header() {
        while (ahead_.peek(frame::header_size, bulk_read_size).size() == frame::header_size) {
            const byte_view ahead = ahead_.bytes();
            if (const auto distance = frame::find_sealed_header(ahead)) {
                saw_frame_ = true;
                ahead_.skip(*distance);
                return;
            }
            ahead_.skip(ahead.size() - (frame::header_size - 1));
        }
        ahead_.skip(ahead_.bytes().size());
    }

    source_lookahead ahead_;
    const sink* output_;
    /// The workers use it while frames are in flight, so this thread drains the scan first.
    gap_tracker tracker_;
    work_budget overlaps_;
    work_budget huge_blocks_;
    bool saw_frame_ = false;
    /// Set while `try_now` waits for a verdict.
    std::optional<std::string>* fault_to_return_ = nullptr;
    /// Last, so that its threads stop before what they use is destroyed.
    stream::scan scan_;
};

recovery recover(const byte_source& from, const sink& output, const gap_handler& on_gap,
                 const params& settings) {
    if (!output) {
        throw error(errc::invalid_argument, "the sink for recovered bytes is empty");
    }
    return recovery_scan(from, output, on_gap, stream::usable_threads(settings.threads)).run();
}

}  // namespace
}  // namespace archives

recovery recover(const sequential_source& source, const sink& output, const gap_handler& on_gap,
                 const params& settings) {
    // By reference, since copying the caller's function would copy its state.
    return archives::recover(
        byte_source::sequential(source ? sequential_source(std::cref(source)) : nullptr), output,
        on_gap, settings);
}

recovery recover(std::span<const std::byte> bytes, const sink& output, const gap_handler& on_gap,
                 const params& settings) {
    return archives::recover(byte_source::memory(bytes), output, on_gap, settings);
}

}  // namespace huffstream
