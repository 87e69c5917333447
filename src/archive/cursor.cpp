#include "archive/cursor.hpp"

#include <algorithm>

#include "archive/scan.hpp"

namespace huffstream::archives {

cursor::cursor(const input& from, std::uint64_t position)
    : from_(&from),
      position_(position),
      limit_(from.seekable() ? std::max(from.size(), position) : to_end) {}

byte_view cursor::peek(std::size_t size) {
    while (filled_ < size && position_ + filled_ < limit_) {
        const std::size_t wanted = std::min<std::uint64_t>(size + ahead_, limit_ - position_);
        make_room(wanted);
        const std::size_t count = from_->read_some(
            position_ + filled_, {room_.data() + begin_ + filled_, wanted - filled_});
        filled_ += count;
        if (count == 0) {
            limit_ = position_ + filled_;
        }
    }
    return buffered().first(std::min(size, filled_));
}

// Bytes move only when as many have been passed. So creeping forward with a long view, as recovery
// does among forged headers, takes linear time.
void cursor::make_room(std::size_t size) {
    if (begin_ >= filled_) {
        copy_bytes(buffered(), room_.data());
        begin_ = 0;
    }
    if (begin_ + size > capacity_) {
        const std::size_t capacity = 2 * size + size / 4;
        buffer larger;
        copy_bytes(buffered(), larger.room(capacity).data());
        room_.swap(larger);
        capacity_ = capacity;
        begin_ = 0;
    }
}

bool cursor::holds(std::size_t size) {
    return from_->seekable() ? size <= limit_ - position_ : peek(size).size() == size;
}

void cursor::skip(std::size_t size) noexcept {
    const std::size_t passed = std::min(size, filled_);
    begin_ += passed;
    filled_ -= passed;
    position_ += size;
}

byte_view cursor::take(std::size_t size, buffer& keeper) {
    const byte_view taken = buffered().first(size);
    skip(size);
    if (filled_ > size) {
        copy_bytes(taken, keeper.room(size).data());
        return {keeper.data(), size};
    }
    copy_bytes(buffered(), keeper.room(capacity_).data());
    room_.swap(keeper);
    begin_ = 0;
    return taken;
}

bool cursor::skip_zeros() {
    constexpr std::size_t step = std::size_t{1} << 16;
    ahead_ = step;
    while (!peek(1).empty()) {
        if (!without_trailing_zeros(buffered()).empty()) {
            return false;
        }
        skip(filled_);
    }
    return true;
}

}  // namespace huffstream::archives
