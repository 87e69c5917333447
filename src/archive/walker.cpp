#include "archive/walker.hpp"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "archive/scan.hpp"

namespace huffstream::archives {
namespace {

/// Frames below this size are quicker to read in bulk than to hop over.
constexpr std::size_t worth_hopping = 1024;
constexpr std::size_t bulk_size = std::size_t{1} << 14;

/// A last frame that fails verification and ends in this many zeros was never written out. With
/// fewer it may have been whole once, so it counts as damaged, and nothing will cut it.
constexpr std::size_t telling_zeros = 32;

bool begins_like_magic(byte_view start) noexcept {
    const std::size_t size = std::min(start.size(), frame::magic.size());
    return std::equal(frame::magic.data(), frame::magic.data() + size, start.data());
}

/// Throws the reason why `start` is no valid header.
[[noreturn]] void refuse(byte_view start, std::uint64_t position, bool in_stream) {
    if (!in_stream && !frame::resembles_header(start)) {
        if (position == 0) {
            throw frame::foreign(start);
        }
        throw error(errc::corrupt, "junk follows the archive at byte " + std::to_string(position),
                    position);
    }
    if (start.size() == frame::header_size) {
        frame::read_header(start.first<frame::header_size>(), position);
    }
    throw frame::damaged(position, "it has no valid header");
}

/// The earliest place in a torn frame's `bytes` at which another frame would end, or `to_end`.
std::uint64_t earliest_end_inside(byte_view bytes) noexcept {
    std::uint64_t earliest = to_end;
    std::size_t at = 1;
    while (const auto distance = find_sealed_header(bytes.subspan(at))) {
        at += *distance;
        const auto fields = header_of(bytes.subspan(at));
        earliest = std::min<std::uint64_t>(earliest, at + (fields ? fields->frame_size() : 0));
        ++at;
    }
    return earliest;
}

}  // namespace

walker::walker(const input& from, const mark& start, stream::ledger account)
    : from_(&from), cursor_(from, start.position), at_(start), account_(std::move(account)) {}

void walker::resume() {
    cursor_ = cursor(*from_, at_.position);
    zeros_start_.reset();
}

bool walker::advance(bool verify) {
    if (std::exchange(in_frame_, false)) {
        cursor_.skip(fields_.frame_size());
        at_.pass(fields_);
    }
    verified_ = false;
    const bool small_frames = fields_.is_listed() && fields_.frame_size() < worth_hopping;
    cursor_.read_ahead(small_frames || !from_->seekable() ? bulk_size : 0);

    const byte_view start = cursor_.peek(frame::header_size);
    const auto fields = header_of(start);
    if (!fields) {
        stop_in_header(start);
        return false;
    }
    fields_ = *fields;
    if (!cursor_.holds(fields_.frame_size()) || is_filled_up_with_zeros()) {
        stop_in_payload();
        return false;
    }
    if (verify) {
        block();
    }
    account_.follow(fields_, at_.position);
    in_frame_ = true;
    return true;
}

byte_view walker::bytes() {
    const byte_view whole = cursor_.peek(fields_.frame_size());
    if (whole.size() < fields_.frame_size()) {
        throw shrunk(cursor_.limit());
    }
    return whole;
}

byte_view walker::block() {
    if (!verified_) {
        verifier_.open(fields_, bytes().subspan(frame::header_size), at_.position);
        verified_ = true;
    }
    return verifier_.block();
}

/// Rules out nearly every frame without reading it, or waiting for what follows it.
bool walker::may_run_into_zeros() {
    const std::size_t size = fields_.frame_size();
    if (!from_->seekable()) {
        const byte_view seen = cursor_.buffered();
        return seen[size - 1] == 0 && (seen.size() == size || seen[size] == 0);
    }
    if (!zeros_start_) {
        zeros_start_ = start_of_trailing_zeros(*from_, cursor_.limit());
    }
    return at_.position + size > *zeros_start_;
}

/// A power cut can leave a file with its new size but without its last data, which reads as zeros.
bool walker::is_filled_up_with_zeros() {
    if (!may_run_into_zeros()) {
        return false;
    }
    try {
        block();
        return false;
    } catch (const error& fault) {
        if (fault.code() != errc::corrupt) {
            throw;
        }
    }
    const std::size_t size = fields_.frame_size();
    const byte_view seen = cursor_.peek(size + 1);
    const std::size_t zeros = seen.size() - without_trailing_zeros(seen).size();
    return zeros >= (seen.size() > size ? 1 : telling_zeros);
}

void walker::stop_in_header(byte_view start) {
    if (at_.position == 0 && start.empty()) {
        throw frame::truncated(0, "before its first frame");
    }
    const std::vector<std::uint8_t> seen(start.begin(), start.end());
    const byte_view written = without_trailing_zeros(seen);
    const bool is_whole = written.size() == frame::header_size ||
                          (seen.size() == frame::header_size && find_sealed_header(seen));
    cursor_.skip(written.size());
    if (is_whole || !begins_like_magic(written) || (at_.position == 0 && written.empty()) ||
        !cursor_.skip_zeros()) {
        refuse(seen, at_.position, account_.in_stream());
    }
    padding_ = cursor_.position() - at_.position - written.size();
    torn_plain_size_ = 0;
    if (written.empty() && !account_.in_stream()) {
        end_ = ending::finished;
    } else {
        end_ = seen.empty() ? ending::open : ending::torn;
    }
}

void walker::stop_in_payload() {
    stream::ledger(account_).follow(fields_, at_.position);
    const byte_view seen = cursor_.peek(fields_.frame_size());
    const std::size_t written = std::max(without_trailing_zeros(seen).size(), frame::header_size);
    const std::uint64_t inner_end = earliest_end_inside(seen);
    cursor_.skip(written);
    if (!cursor_.skip_zeros()) {
        throw frame::damaged(at_.position, "it ends in zeros, and more data follows");
    }
    const std::uint64_t size = cursor_.position() - at_.position;
    if (inner_end <= size) {
        throw frame::damaged(at_.position, "it is cut short, and whole frames follow it");
    }
    end_ = ending::torn;
    padding_ = size - written;
    torn_plain_size_ = fields_.plain_size;
}

summary walker::totals() const noexcept {
    return {.streams = at_.streams + (end_ == ending::finished ? 0U : 1U),
            .frames = at_.frames,
            .newlines = at_.newlines,
            .plain_size = at_.offset,
            .archive_size = cursor_.position(),
            .whole_size = at_.position,
            .padding = padding_,
            .end = end_};
}

}  // namespace huffstream::archives
