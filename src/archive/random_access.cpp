#include "archive/random_access.hpp"

#include <algorithm>

namespace huffstream::archives {
namespace {

/// The two ends of a range. A slot is reused for another frame only when this many are idle, so
/// there are at most this many more than there are reads at once.
constexpr std::size_t kept_blocks = 2;

}  // namespace

std::list<random_access::slot>::iterator random_access::find_idle(
    const indexed_frame& wanted) const {
    return std::find_if(idle_.begin(), idle_.end(),
                        [&](const slot& kept) { return kept.held && kept.held->at == wanted.at; });
}

bool random_access::is_cached(const indexed_frame& wanted) const {
    const std::scoped_lock lock(idle_mutex_);
    return find_idle(wanted) != idle_.end();
}

random_access::lease::lease(const random_access& owner, const indexed_frame& wanted)
    : owner_(&owner) {
    {
        const std::scoped_lock lock(owner.idle_mutex_);
        if (const auto same = owner.find_idle(wanted); same != owner.idle_.end()) {
            slot_.splice(slot_.end(), owner.idle_, same);
            return;
        }
        if (owner.idle_.size() >= kept_blocks) {
            slot_.splice(slot_.end(), owner.idle_, std::prev(owner.idle_.end()));
        }
    }
    // If this throws, the slot is dropped with it.
    slot& mine = slot_.empty() ? slot_.emplace_back() : slot_.front();
    const byte_span bytes = mine.bytes.room(frame::header_size + wanted.entry.payload_size);
    read_exactly(owner.file(), wanted.at.position, bytes);
    mine.held = {.at = wanted.at,
                 .fields = owner.confirm(wanted, bytes),
                 .bytes = bytes,
                 .decoder = &mine.decoder,
                 .room = mine.block.room(wanted.entry.plain_size)};
    mine.held->block();
}

random_access::lease::~lease() {
    const std::scoped_lock lock(owner_->idle_mutex_);
    owner_->idle_.splice(owner_->idle_.begin(), slot_);
}

std::uint64_t random_access::after_newline(std::uint64_t count) const {
    if (count == 0 || count > end().newlines) {
        return count == 0 ? 0 : end().offset;
    }
    const indexed_frame found = locate(&boundary::newlines, count - 1);
    return found.at.offset + after_newlines(lease(*this, found).block(), count - found.at.newlines);
}

std::uint64_t random_access::tail_offset(std::uint64_t count) const {
    if (count == 0 || end().offset == 0) {
        return end().offset;
    }
    const indexed_frame last = locate(&boundary::offset, end().offset - 1);
    const std::uint8_t last_byte = lease(*this, last).block().back();
    return after_newline(first_of_last_lines(count, end().newlines, last_byte) - 1);
}

std::uint64_t random_access::next_line_start(std::uint64_t offset) const {
    if (offset == 0 || offset >= end().offset) {
        return std::min(offset, end().offset);
    }
    const indexed_frame found = locate(&boundary::offset, offset - 1);
    const std::size_t passed =
        count_newlines(lease(*this, found).block().first(offset - 1 - found.at.offset));
    return after_newline(found.at.newlines + passed + 1);
}

}  // namespace huffstream::archives
