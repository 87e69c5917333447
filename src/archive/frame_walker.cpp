#include "archive/frame_walker.hpp"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "kernels/select.hpp"

namespace huffstream::archives {
namespace {

/// A last frame that fails verification and ends in this many zeros was never written out. With
/// fewer it may have been whole once, so it counts as damaged, and nothing will cut it.
constexpr std::size_t min_unwritten_zeros = 32;

}  // namespace

frame_walker::frame_walker(const byte_source& from, const walk_options& options,
                           stream::frame_cursor start)
    : from_(&from),
      options_(options),
      cursor_(std::move(start)),
      ahead_(from, cursor_.at().position),
      was_live_(from.is_live()),
      decoder_(kernels::active()) {}

void frame_walker::look_again() {
    cursor_.rewind();
    ahead_ = source_lookahead(*from_, at().position);
    in_frame_ = false;
    zeros_start_.reset();
    unfinished_.reset();
}

bool frame_walker::next() {
    if (std::exchange(in_frame_, false)) {
        previous_position_ = at().position;
        cursor_.pass();
        if (fields_.kind == frame::kind::end) {
            newlines_before_stream_ = at().newlines;
        }
    }
    fields_ = {};
    if (!find_header()) {
        return false;
    }
    const std::size_t size = fields_.frame_size();
    if (fields_.is_listed()) {
        // It doubles along a row of small frames, so that a lone one costs no bulk read.
        read_ahead_ =
            size < options_.smallest_hop ? std::min(2 * read_ahead_ + size, bulk_read_size) : 0;
    }
    if (!from_->seekable() || size > ahead_.end() - at().position) {
        const bool large = size >= stream::scan::large_frame;
        const byte_view seen = ahead_.peek(size, large ? frame::header_size : bulk_read_size);
        if (seen.size() < size) {
            return stop_at(cursor_.fault_at_end(seen));
        }
    }
    if (const auto fault = options_.allows_unfinished ? fault_from_zeros() : std::nullopt) {
        return stop_at(*fault);
    }
    in_frame_ = true;
    return true;
}

bool frame_walker::find_header() {
    while (true) {
        try {
            if (const frame::header* const found = cursor_.look(ahead_)) {
                fields_ = *found;
                return true;
            }
        } catch (const error& fault) {
            return stop_at(fault);
        }
        const std::size_t held = ahead_.bytes().size();
        const bool hops = from_->seekable() && cursor_.padding() == 0;
        const byte_view seen = ahead_.peek(frame::header_size, hops ? read_ahead_ : bulk_read_size);
        if (seen.size() == held) {
            return !cursor_.is_whole(seen) && stop_at(cursor_.fault_at_end(seen));
        }
    }
}

byte_view frame_walker::bytes() {
    const byte_view whole = ahead_.peek(fields_.frame_size(), read_ahead_);
    if (whole.size() < fields_.frame_size()) {
        throw frame::shrunk(ahead_.end());
    }
    return whole;
}

stream::scanned_frame frame_walker::verify() {
    stream::scanned_frame current = {.at = at(),
                                     .fields = fields_,
                                     .bytes = bytes(),
                                     .decoder = &decoder_,
                                     .room = block_.room(fields_.plain_size)};
    current.block();
    return current;
}

void frame_walker::add_to(stream::scan& workers) {
    const std::size_t size = fields_.frame_size();
    if (size >= stream::scan::large_frame && ahead_.bytes().size() < size) {
        workers.add(at(), fields_, *from_);
    } else {
        bytes();
        workers.add(at(), fields_, ahead_);
    }
}

/// A power cut can leave a file with its new size but without its last data, which reads as zeros.
/// Nearly every frame is ruled out without reading it, or waiting for what follows it.
std::optional<error> frame_walker::fault_from_zeros() {
    const std::size_t size = fields_.frame_size();
    if (from_->seekable()) {
        if (!zeros_start_) {
            zeros_start_ = start_of_trailing_zeros(*from_, ahead_.end());
        }
        if (at().position + size <= *zeros_start_) {
            return std::nullopt;
        }
    } else if (const byte_view seen = ahead_.bytes();
               seen[size - 1] != 0 || (seen.size() > size && seen[size] != 0)) {
        return std::nullopt;
    }
    bytes();  // so that a failed read is not taken for a fault
    try {
        verify();
        return std::nullopt;
    } catch (const error& fault) {
        const byte_view seen = ahead_.peek(size + 1);
        const std::size_t zeros = seen.size() - without_trailing_zeros(seen).size();
        return zeros >= (seen.size() > size ? 1 : min_unwritten_zeros) ? std::optional(fault)
                                                                       : std::nullopt;
    }
}

/// Returns false if the fault is only a torn end, and throws it otherwise.
bool frame_walker::stop_at(const error& fault) {
    if (!options_.allows_unfinished || cursor_.padding() != 0) {
        throw error(fault);
    }
    const byte_view seen = ahead_.peek(cursor_.wanted());
    const std::vector<std::uint8_t> rest(seen.begin(), seen.end());
    // An empty file is what a crash leaves, and what a writer starts with.
    if (at().position != 0 || !rest.empty() || !(was_live_ || from_->is_live())) {
        ahead_.skip(rest.size());
        if (!cursor_.is_torn(rest, 0) || !ahead_.skip_zeros() ||
            !cursor_.is_torn(rest, ahead_.position() - at().position - rest.size())) {
            throw error(fault);
        }
    }
    const std::size_t header = cursor_.wanted() > frame::header_size ? frame::header_size : 0;
    torn_zeros_ =
        ahead_.position() - at().position - std::max(without_trailing_zeros(rest).size(), header);
    unfinished_ = fault;
    return false;
}

frame_walker::loss frame_walker::resume() {
    // A header that the cursor took has no whole payload. One that it refused may be sound and only
    // out of place. And if the frame before has lost bytes, the next one starts inside it.
    const bool was_taken = cursor_.wanted() != frame::header_size;
    const auto previous = std::exchange(previous_position_, std::nullopt);
    const auto fields = search_for_header(was_taken  ? at().position + 1
                                          : previous ? *previous + 1
                                                     : at().position);
    if (!fields) {
        return loss::all_the_rest;
    }
    boundary next = at();
    next.position = ahead_.position();
    next.stream_offset = fields->offset;
    loss lost = loss::uncounted_lines;
    if (fields->offset == at().stream_offset && fields->offset != 0) {
        // A header that was refused as it stands is of another stream.
        lost = next.position == at().position ? loss::counted_lines : loss::nothing;
    } else if (fields->offset > at().stream_offset) {
        next.offset += fields->offset - at().stream_offset;
        const auto newlines = newlines_in_stream_before(next.position);
        if (newlines && *newlines >= at().newlines - newlines_before_stream_) {
            next.newlines = newlines_before_stream_ + *newlines;
            lost = loss::counted_lines;
        }
    } else {
        newlines_before_stream_ = at().newlines;
    }
    cursor_.resume_at(next);
    return lost;
}

/// Moves to the first sound header from `start` on. A pipe cannot go back for it.
std::optional<frame::header> frame_walker::search_for_header(std::uint64_t start) {
    if (from_->seekable()) {
        ahead_ = source_lookahead(*from_, start);
    } else if (start > ahead_.position()) {
        ahead_.skip(start - ahead_.position());
    }
    while (ahead_.peek(frame::header_size, bulk_read_size).size() == frame::header_size) {
        const auto distance = frame::find_sealed_header(ahead_.bytes());
        ahead_.skip(distance.value_or(ahead_.bytes().size() - (frame::header_size - 1)));
        if (distance) {
            if (const auto fields = frame::try_read_header(ahead_.bytes())) {
                return fields;
            }
            ahead_.skip(1);
        }
    }
    return std::nullopt;
}

/// Counts back from the next index or end frame, which knows the stream's newlines up to there.
std::optional<std::uint64_t> frame_walker::newlines_in_stream_before(std::uint64_t position) const {
    if (!from_->seekable()) {
        return std::nullopt;
    }
    try {
        std::uint64_t between = 0;
        frame::header fields = read_header_at(*from_, position);
        for (std::size_t hops = 0; fields.is_listed(); ++hops) {
            const std::uint64_t due = fields.offset + fields.plain_size;
            between += fields.newlines;
            position += fields.frame_size();
            fields = read_header_at(*from_, position);
            if (fields.offset != due || hops == frame::max_index_entries) {
                return std::nullopt;
            }
        }
        std::vector<std::uint8_t> payload(fields.payload_size);
        read_exactly(*from_, position + frame::header_size, payload);
        frame::check_payload(fields, payload, position);
        const std::uint64_t total = fields.kind == frame::kind::end
                                        ? stream::parse_end(payload).newlines
                                        : stream::parse_index(payload).newlines;
        return total >= between ? std::optional(total - between) : std::nullopt;
    } catch (const error&) {
        return std::nullopt;  // the walk will meet that fault in its turn
    }
}

summary frame_walker::totals() const {
    return {.streams = at().streams + (unfinished_ ? 1U : 0U),
            .frames = at().frames,
            .newlines = at().newlines,
            .plain_size = at().offset,
            .archive_size = ahead_.position(),
            .whole_size = at().position,
            .padding = unfinished_ ? torn_zeros_ : cursor_.padding(),
            .unfinished = unfinished_,
            .live = unfinished_ && (was_live_ || from_->is_live())};
}

void read_exactly(const byte_source& file, std::uint64_t position, byte_span out) {
    const std::size_t count = file.fill(position, std::as_writable_bytes(out));
    if (count < out.size()) {
        throw frame::shrunk(position + count);
    }
}

frame::header read_header_at(const byte_source& file, std::uint64_t position) {
    std::array<std::uint8_t, frame::header_size> bytes{};
    read_exactly(file, position, bytes);
    return frame::read_header(bytes, position);
}

std::vector<std::byte> fingerprint(const byte_source& file, std::uint64_t end) {
    std::vector<std::byte> bytes(std::min<std::uint64_t>(end, frame::end_frame_size));
    bytes.resize(file.fill(end - bytes.size(), bytes));
    return bytes;
}

std::uint64_t start_of_trailing_zeros(const byte_source& file, std::uint64_t size) {
    buffer room;
    // Nearly every file has none, so the first look is a short one.
    for (std::size_t step = 64; size != 0; step = std::min(4 * step, bulk_read_size)) {
        const byte_span last = room.room(std::min<std::uint64_t>(step, size));
        size -= last.size();
        read_exactly(file, size, last);
        if (const byte_view used = without_trailing_zeros(last); !used.empty()) {
            return size + used.size();
        }
    }
    return 0;
}

}  // namespace huffstream::archives
