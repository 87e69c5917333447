#include "log/read_place.hpp"

#include <algorithm>

#include "archive/frame_walker.hpp"
#include "log/live_file.hpp"

namespace huffstream::logs {
namespace {

constexpr std::size_t sample_size = 4096;

std::vector<std::byte> sample_of(const archive& from, std::uint64_t offset, std::uint64_t size) {
    std::vector<std::byte> bytes(size);
    from.read(offset, bytes);
    return bytes;
}

}  // namespace

bool continues(const archive& old, const archive& next) {
    const std::uint64_t size = std::min<std::uint64_t>(old.size(), sample_size);
    const auto is_same_at = [&](std::uint64_t offset) {
        return sample_of(old, offset, size) == sample_of(next, offset, size);
    };
    return next.size() >= old.size() && is_same_at(0) && is_same_at(old.size() - size);
}

bool has_same_contents(int one, int other) {
    try {
        const archive first(source_of(one));
        const archive second(source_of(other));
        return first.size() == second.size() && continues(first, second);
    } catch (const error&) {
        return false;
    }
}

bool starts_with(int file, int start) {
    const std::uint64_t size = platform::size_of(start);
    return size != 0 && archives::fingerprint(source_of(file), size) ==
                            archives::fingerprint(source_of(start), size);
}

void read_place::note_delivered(std::span<const std::byte> bytes) {
    delivered_since_ += bytes.size();
    if (end_of_last_) {
        *end_of_last_ += bytes.size();
    }
    bytes = bytes.last(std::min(bytes.size(), sample_size));
    const std::size_t kept = std::min(last_bytes_.size(), sample_size - bytes.size());
    last_bytes_.erase(last_bytes_.begin(), last_bytes_.end() - static_cast<std::ptrdiff_t>(kept));
    last_bytes_.insert(last_bytes_.end(), bytes.begin(), bytes.end());
}

void read_place::note_caught_up(int file, std::uint64_t position, bool is_plain) {
    if (!end_of_last_ && has_delivered() && !is_plain) {
        end_of_last_ = summarize(source_of(file, position)).plain_size;
    }
    position_ = position;
    fingerprint_ = archives::fingerprint(source_of(file), position);
    is_plain_ = is_plain;
    delivered_since_ = 0;
}

bool read_place::is_gone_from(const byte_source& file) const {
    return position_ && archives::fingerprint(file, *position_) != fingerprint_;
}

std::optional<std::uint64_t> read_place::offset_in(int copy) const {
    try {
        if (position_ && !is_gone_from(source_of(copy))) {
            const bool is_offset = is_plain_ || position_ == 0;
            return (is_offset ? *position_ : summarize(source_of(copy, *position_)).plain_size) +
                   delivered_since_;
        }
        if (end_of_last_) {
            const archive contents(source_of(copy));
            if (contents.size() >= *end_of_last_ &&
                sample_of(contents, *end_of_last_ - last_bytes_.size(), last_bytes_.size()) ==
                    last_bytes_) {
                return end_of_last_;
            }
        }
    } catch (const error&) {  // then it is no copy of ours
    }
    return std::nullopt;
}

}  // namespace huffstream::logs
