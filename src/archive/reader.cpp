#include "archive/reader.hpp"

#include <algorithm>
#include <array>

namespace huffstream::archives {
namespace {

constexpr std::size_t kept_tables = 8;
/// A slot is reused for another frame only when this many are idle. So there are at most this many
/// more than there are reads at once.
constexpr std::size_t kept_blocks = 2;

}  // namespace

reader::lease::lease(const reader& owner, const located_frame& wanted) : owner_(&owner) {
    take_slot(wanted.at.frames);
    slot& held = held_.front();
    if (held.number != wanted.at.frames) {
        const byte_span bytes = held.bytes.room(frame::header_size + wanted.entry.payload_size);
        owner.file_.read_exactly(wanted.at.position, bytes);
        held.contents.open(wanted.check_header(bytes.first<frame::header_size>()),
                           bytes.subspan(frame::header_size), wanted.at.position);
        held.number = wanted.at.frames;
    }
}

void reader::lease::take_slot(std::uint64_t number) {
    const std::scoped_lock lock(owner_->mutex_);
    std::list<slot>& idle = owner_->idle_;
    const auto same = std::find_if(idle.begin(), idle.end(),
                                   [number](const slot& kept) { return kept.number == number; });
    if (same != idle.end()) {
        held_.splice(held_.end(), idle, same);
    } else if (idle.size() >= kept_blocks) {
        held_.splice(held_.end(), idle, std::prev(idle.end()));
    } else {
        held_.emplace_back();
    }
}

reader::lease::~lease() {
    const std::scoped_lock lock(owner_->mutex_);
    owner_->idle_.splice(owner_->idle_.begin(), held_);
}

std::shared_ptr<const frame_table> reader::table(std::size_t number) const {
    {
        const std::scoped_lock lock(mutex_);
        const auto same = std::find_if(tables_.begin(), tables_.end(),
                                       [number](const auto& kept) { return kept.first == number; });
        if (same != tables_.end()) {
            tables_.splice(tables_.begin(), tables_, same);
            return same->second;
        }
    }
    auto fresh = std::make_shared<const frame_table>(
        read_segment(file_, map_.segments[number], map_.segments[number + 1].start));
    const std::scoped_lock lock(mutex_);
    tables_.emplace_front(number, fresh);
    if (tables_.size() > kept_tables) {
        tables_.pop_back();
    }
    return fresh;
}

located_frame reader::locate(std::uint64_t mark::*sum, std::uint64_t value) const {
    const auto next =
        std::partition_point(map_.segments.begin(), map_.segments.end(),
                             [&](const segment& run) { return run.start.*sum <= value; });
    const auto frames = table(static_cast<std::size_t>(next - map_.segments.begin()) - 1);
    return *std::prev(
        std::partition_point(frames->begin(), frames->end(),
                             [&](const located_frame& found) { return found.at.*sum <= value; }));
}

frame_info reader::describe(std::uint64_t number) const {
    const located_frame found = locate(&mark::frames, number);
    std::array<std::uint8_t, frame::header_size> bytes{};
    file_.read_exactly(found.at.position, bytes);
    return found.at.describe(found.check_header(bytes));
}

void reader::copy(const window& wanted, const sink& output) const {
    const mark& end = map_.end();
    mark next;
    if (wanted.closed_at(next)) {
        return;
    }
    if (const auto threshold = wanted.threshold()) {
        next = *threshold < end.*wanted.unit() ? locate(wanted.unit(), *threshold).at : end;
    }
    while (next.offset < end.offset && !wanted.closed_at(next)) {
        const located_frame found = locate(&mark::offset, next.offset);
        wanted.deliver(found.at, lease(*this, found).block(), output);
        next.offset += found.entry.plain_size;
        next.newlines += found.entry.newlines;
    }
}

std::uint64_t reader::after_newline(std::uint64_t count) const {
    if (count == 0) {
        return 0;
    }
    if (count > map_.end().newlines) {
        return map_.end().offset;
    }
    const located_frame found = locate(&mark::newlines, count - 1);
    return found.at.offset + after_newlines(lease(*this, found).block(), count - found.at.newlines);
}

std::uint64_t reader::tail_offset(std::uint64_t count) const {
    const mark& end = map_.end();
    if (count == 0 || end.offset == 0) {
        return end.offset;
    }
    const std::uint64_t first = first_of_last_lines(
        count, end.newlines, lease(*this, locate(&mark::offset, end.offset - 1)).block());
    return after_newline(first - 1);
}

std::uint64_t reader::next_line_start(std::uint64_t offset) const {
    if (offset == 0 || offset >= map_.end().offset) {
        return std::min(offset, map_.end().offset);
    }
    const located_frame found = locate(&mark::offset, offset - 1);
    const std::size_t passed =
        count_newlines(lease(*this, found).block().first(offset - 1 - found.at.offset));
    return after_newline(found.at.newlines + passed + 1);
}

}  // namespace huffstream::archives
