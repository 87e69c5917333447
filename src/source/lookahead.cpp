#include "source/lookahead.hpp"

#include <algorithm>

namespace huffstream {

// Bytes move to the front only when as many have been passed. So creeping forward with a long view,
// as recovery does among forged headers, takes linear time.
byte_span lookahead::prepare(std::size_t size) {
    const std::size_t held = bytes_.size();
    std::size_t start =
        borrowed_ || held == 0 ? 0 : static_cast<std::size_t>(bytes_.data() - memory_.data());
    const bool creeps = start != 0 && start < held;
    start = creeps ? start : 0;
    if (start + held + size > capacity_) {
        const std::size_t capacity = (held + size) * (creeps ? 9 : 5) / 4;
        buffer larger;
        copy_bytes(bytes_, larger.room(capacity).data());
        memory_.swap(larger);
        capacity_ = capacity;
        start = 0;
    } else if (bytes_.data() != memory_.data() + start) {
        copy_bytes(bytes_, memory_.data());
    }
    borrowed_ = false;
    bytes_ = {memory_.data() + start, held};
    return {memory_.data() + start + held, size};
}

void lookahead::add(byte_view more) {
    if (bytes_.empty()) {
        bytes_ = more;
        borrowed_ = true;
    } else {
        copy_bytes(more, prepare(more.size()).data());
        commit(more.size());
    }
}

void lookahead::skip(std::uint64_t size) noexcept {
    bytes_ = bytes_.subspan(std::min<std::uint64_t>(size, bytes_.size()));
    position_ += size;
}

byte_view lookahead::take(std::size_t size, buffer& keeper) {
    const byte_view taken = bytes_.first(size);
    skip(size);
    if (borrowed_ || bytes_.size() > size) {
        copy_bytes(taken, keeper.room(size).data());
        return {keeper.data(), size};
    }
    // What follows is the shorter, so that is copied, and the buffers change places.
    copy_bytes(bytes_, keeper.room(capacity_).data());
    memory_.swap(keeper);
    bytes_ = {memory_.data(), bytes_.size()};
    return taken;
}

source_lookahead::source_lookahead(const byte_source& from, std::uint64_t position)
    : lookahead(position),
      from_(&from),
      end_(from.seekable() ? std::max(from.size(), position) : to_end) {}

byte_view source_lookahead::peek(std::size_t size, std::size_t extra) {
    while (bytes().size() < size && position() + bytes().size() < end_) {
        const std::uint64_t next = position() + bytes().size();
        const byte_span room =
            prepare(std::min<std::uint64_t>(size + extra - bytes().size(), end_ - next));
        const std::size_t count = from_->read(next, std::as_writable_bytes(room));
        commit(count);
        end_ = count == 0 ? next : end_;
    }
    return bytes().first(std::min(size, bytes().size()));
}

bool source_lookahead::skip_zeros() {
    while (!peek(1, bulk_read_size).empty()) {
        if (!without_trailing_zeros(bytes()).empty()) {
            return false;
        }
        skip(bytes().size());
    }
    return true;
}

byte_view without_trailing_zeros(byte_view bytes) noexcept {
    std::size_t size = bytes.size();
    while (size >= 8 && load<std::uint64_t>(&bytes[size - 8]) == 0) {
        size -= 8;
    }
    while (size != 0 && bytes[size - 1] == 0) {
        --size;
    }
    return bytes.first(size);
}

}  // namespace huffstream
