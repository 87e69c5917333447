#include "times/frame_choice.hpp"

#include <algorithm>
#include <deque>
#include <map>

#include "times/records.hpp"

namespace huffstream::times {
namespace {

using archives::indexed_frame;
using stamps::record_entry;

/// A record comes after its blocks, but no further than this. See format-spec/times.md.
constexpr std::size_t record_reach = 8192;
/// A writer's records never have more in that reach. This bounds the memory that forged ones take.
constexpr std::size_t most_entries = 4 * record_reach;

/// The entries of the records in reach, by the block that each describes.
class entry_table {
public:
    void add(std::uint64_t record, const record_entry& entry) {
        if (order_.size() < most_entries) {
            add_as(record, {entry.name, entry.previous}, entry);
            if (entry.starts_line && entry.previous) {
                add_as(record, {entry.name, std::nullopt}, entry);
            }
        }
    }

    /// `previous` is the checksum of the block before.
    [[nodiscard]] std::optional<record_entry> find(const stamps::block_name& name,
                                                   std::optional<std::uint32_t> previous,
                                                   bool starts_line) const {
        auto found = previous ? entries_.find({name, previous}) : entries_.end();
        if (found == entries_.end() && starts_line) {
            found = entries_.find({name, std::nullopt});
            if (found != entries_.end() && !found->second.second.starts_line) {
                return std::nullopt;
            }
        }
        return found != entries_.end() ? std::optional(found->second.second) : std::nullopt;
    }

    void forget_records_before(std::uint64_t frame) {
        for (; !order_.empty() && order_.front().first < frame; order_.pop_front()) {
            const auto found = entries_.find(order_.front().second);
            if (found != entries_.end() && found->second.first < frame) {
                entries_.erase(found);
            }
        }
    }

private:
    using key = std::pair<stamps::block_name, std::optional<std::uint32_t>>;

    void add_as(std::uint64_t record, const key& name, const record_entry& entry) {
        entries_.insert_or_assign(name, std::pair(record, entry));
        order_.emplace_back(record, name);
    }

    /// Each with the number of its record's frame.
    std::map<key, std::pair<std::uint64_t, record_entry>> entries_;
    std::deque<std::pair<std::uint64_t, key>> order_;
};

class frame_chooser {
public:
    frame_chooser(const time_window& window, const frame_choice& choice) noexcept
        : window_(window), choice_(choice) {}

    void run(const archives::frame_index& index) {
        std::deque<indexed_frame> waiting;
        const std::uint64_t end = std::min(choice_.end_frame, index.end().frames);
        const std::uint64_t last_record = std::min(end + record_reach, index.end().frames);
        for (std::uint64_t number = choice_.first_frame; number < last_record; ++number) {
            const indexed_frame listed = index.locate(&stream::boundary::frames, number);
            if (listed.entry.plain_size == 0) {
                read_record(index.file(), listed);
                if (number >= end) {
                    break;
                }
            } else if (number < end) {
                waiting.push_back(listed);
            }
            for (; !waiting.empty() && waiting.front().at.frames + record_reach <= number;
                 waiting.pop_front()) {
                move_on_to(waiting.front());
            }
        }
        std::ranges::for_each(waiting, [this](const indexed_frame& next) { move_on_to(next); });
        decide(choice_.is_final && entry_ && entry_->tail && !window_.meets(*entry_->tail));
    }

private:
    void read_record(const byte_source& file, const indexed_frame& listed) {
        try {
            for (const record_entry& entry : read_entries(file, listed)) {
                table_.add(listed.at.frames, entry);
            }
        } catch (const error& fault) {
            choice_.note_fault(fault);
        }
    }

    /// A block's last line ends in the next, so it is decided when that one's entry is known.
    void move_on_to(const indexed_frame& next) {
        table_.forget_records_before(next.at.frames);
        if (!current_ && choice_.first_frame != 0) {
            current_ = next;  // What comes before it is not known, so no entry holds.
            return;
        }
        std::optional<record_entry> entry =
            table_.find({next.entry.checksum, next.entry.plain_size, next.entry.newlines},
                        current_ ? std::optional(current_->entry.checksum) : std::nullopt,
                        !current_ || (entry_ && entry_->ends_line));
        decide(entry && !(entry->head && window_.meets(*entry->head)));
        current_ = next;
        entry_ = std::move(entry);
    }

    /// `tail_is_out` says that an unfinished last line has no stamp that is in the range.
    void decide(bool tail_is_out) {
        if (!current_) {
            return;
        }
        const auto meets = [this](const stamps::time_span& span) { return window_.meets(span); };
        const bool body_is_out = entry_ && std::ranges::none_of(entry_->body, meets);
        if (body_is_out && (entry_->head ? !meets(*entry_->head) : inherits_out_) &&
            (entry_->ends_line || tail_is_out)) {
            choice_.pass_over(*current_, entry_->ends_line);
        } else {
            choice_.decode(*current_);
        }
        inherits_out_ = body_is_out;
    }

    const time_window& window_;
    const frame_choice& choice_;
    entry_table table_;
    std::optional<indexed_frame> current_;
    std::optional<record_entry> entry_;
    /// Whether a line without a stamp, at the current block's start, is known to be out of range.
    bool inherits_out_ = true;
};

}  // namespace

void choose_frames(const archives::frame_index& index, const time_window& window,
                   const frame_choice& choice) {
    frame_chooser(window, choice).run(index);
}

}  // namespace huffstream::times
