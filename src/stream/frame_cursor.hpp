#pragma once

// This folder turns blocks into streams, and back. The `ledger` keeps a stream's running sums, from
// which its index and end frames follow. The encoder writes what the ledger says. The
// `frame_cursor` checks that an archive says the same, and `scan` decodes the frames that pass, on
// the threads of a `pool`.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include "base/bytes.hpp"
#include "frame/header.hpp"
#include "source/lookahead.hpp"
#include "stream/boundary.hpp"
#include "stream/ledger.hpp"

namespace huffstream::stream {

/// The only judge of an archive's structure: headers, their order, junk, padding and torn ends, as
/// format-spec/README.md has them. It reads nothing, so bytes may be pushed to it or pulled for it,
/// and it needs no payload, so they may be hopped over.
class frame_cursor {
public:
    /// Starts at `start`, up to which `sums` has followed the stream.
    explicit frame_cursor(const boundary& start = {}, ledger sums = {}) noexcept
        : at_(start), ledger_(std::move(sums)) {}

    /// Moves `ahead` on to the current frame, and returns its header once that has arrived and
    /// passed. Null means that more input is needed. A fault is thrown, and changes nothing.
    const frame::header* look(lookahead& ahead);

    /// Enters the frame that `look` returned, and moves to its end.
    void pass();

    /// Goes on at `next`, after damage. Up to the end of that stream the sums are unknown, so only
    /// the offsets are checked.
    void resume_at(const boundary& next) noexcept;

    /// Forgets what it has seen beyond the last frame that it passed.
    void rewind() noexcept;

    /// Where the current frame starts; after the last one, where that ends.
    [[nodiscard]] const boundary& at() const noexcept { return at_; }
    [[nodiscard]] const ledger& sums() const noexcept { return ledger_; }
    /// The zeros after the last stream.
    [[nodiscard]] std::uint64_t padding() const noexcept { return padding_; }
    /// The size of the header, or once that is known of the frame.
    [[nodiscard]] std::size_t wanted() const noexcept {
        return fields_ ? fields_->frame_size() : frame::header_size;
    }

    /// Whether the archive is whole if only `rest`, which is less than `wanted()`, is left.
    [[nodiscard]] bool is_whole(byte_view rest) const noexcept {
        return after_stream() && rest.empty();
    }
    /// What is wrong if it is not.
    [[nodiscard]] error fault_at_end(byte_view rest) const;

    /// Whether a faulty frame is merely torn: what a crash or a power cut leaves of one that was
    /// being written. `rest` is at most `wanted()` bytes, and then `zeros` end the input. Cutting a
    /// torn frame off loses nothing that could be read.
    [[nodiscard]] bool is_torn(byte_view rest, std::uint64_t zeros) const;

    /// The part of `look` that needs no ledger, for readers that jump: the header at `at`, or what
    /// is wrong with it.
    static frame::header read_header(frame::header_view bytes, std::uint64_t position,
                                     bool starts_stream);

private:
    [[nodiscard]] bool after_stream() const noexcept { return at_.position != 0 && !in_stream(); }
    [[nodiscard]] bool in_stream() const noexcept { return resumed_ || ledger_.in_stream(); }

    boundary at_;
    ledger ledger_;
    std::optional<frame::header> fields_;
    std::uint64_t padding_ = 0;
    /// Whether the ledger lacks some of this stream.
    bool resumed_ = false;
};

}  // namespace huffstream::stream
