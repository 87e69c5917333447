#include "log/live_file.hpp"

#include <algorithm>
#include <cerrno>

#include <huffstream/platform/names.hpp>
#include <huffstream/platform/rewriting.hpp>

#include "archive/append.hpp"

namespace huffstream::logs {
namespace {

void tell_of_mending(const archives::append_plan& plan, const notice_handler& notify) {
    const std::string place = std::string(" at byte ").append(std::to_string(plan.keep));
    if (plan.torn_bytes > 0) {
        notify(notice_level::warning,
               "the last writer did not finish: dropped an incomplete frame of " +
                   count_of(plan.torn_bytes + plan.zero_bytes, "byte") + place);
    } else if (plan.zero_bytes > 0) {
        notify(notice_level::info, "dropped " + count_of(plan.zero_bytes, "zero byte") + place);
    } else if (!plan.ending.empty()) {
        notify(notice_level::info, "the last writer did not finish: ended its stream" + place);
    }
}

}  // namespace

std::string count_of(std::uint64_t count, const char* noun) {
    return std::to_string(count).append(" ").append(noun).append(count == 1 ? "" : "s");
}

byte_source source_of(int file, std::uint64_t limit) {
    return byte_source::positioned(
        [file, limit](std::uint64_t position, std::span<std::byte> out) {
            const auto size =
                std::min<std::uint64_t>(out.size(), limit - std::min(limit, position));
            return platform::read_some_at(file, position,
                                          out.first(static_cast<std::size_t>(size)));
        },
        [file, limit] { return std::min(limit, platform::size_of(file)); });
}

live_file::live_file(platform::descriptor writer, platform::descriptor reader)
    : writer_(std::move(writer)),
      reader_(std::make_shared<platform::descriptor>(std::move(reader))),
      identity_(platform::identity_of(platform::status_of(writer_.get()))) {
    // NFS gives an exclusive lock only to a descriptor that can write.
    if (lock_.emplace(reader_->get()).failure() == EBADF) {
        lock_.reset();
        reader_ = std::make_shared<platform::descriptor>(platform::duplicate(writer_.get()));
        lock_.emplace(reader_->get());
    }
}

void live_file::mend(const notice_handler& notify, bool keeps_torn_bytes,
                     std::uint64_t plain_limit) {
    needs_mending_ = true;
    const archives::append_plan plan =
        archives::plan_append(source_of(reader_->get()), plain_limit);
    if (keeps_torn_bytes && plan.torn_bytes > 0) {
        throw frame::damaged(plan.keep, "it is incomplete");
    }
    if (plan.torn_bytes + plan.zero_bytes > 0) {
        platform::truncate_file(writer_.get(), plan.keep);
        // Otherwise a power cut could mix the dropped bytes with the new.
        platform::sync_file(writer_.get());
    }
    tell_of_mending(plan, notify);
    ledger_ = {};
    size_ = plan.keep;
    if (!plan.ending.empty() && !put(plan.ending)) {
        return;  // it has changed again, and `inspect` will say so
    }
    note_last_bytes(frame::end_frame_size);
    needs_mending_ = false;
}

void live_file::resume(const stream::frame_cursor& end) {
    ledger_ = end.sums();
    size_ = end.at().position;
    note_last_bytes(frame::header_size);
    needs_mending_ = false;
}

void live_file::note_last_bytes(std::size_t distance) {
    if (size_ >= distance) {
        last_header_position_ = size_ - distance;
        platform::read_some_at(reader_->get(), last_header_position_,
                               std::as_writable_bytes(std::span(last_header_)));
    }
}

change live_file::inspect(const std::string& path) {
    lock_->renew();
    drop_own_stray_bytes();
    const platform::file_status status = platform::status_of(reader_->get());
    const auto size = static_cast<std::uint64_t>(status.st_size);
    // Some file systems in user space count no links at all, so the name is asked too.
    if (status.st_nlink == 0 && !has_name(path)) {
        return change::removed;
    }
    if (needs_mending_) {
        return change::unmended;
    }
    if (size < size_) {
        return change::truncated;
    }
    if (size > size_ || !holds_last_header()) {
        return change::altered;
    }
    return change::none;
}

bool live_file::has_name(const std::string& path) const {
    const auto status = platform::status_at(path);
    if (!status && errno != ENOENT && errno != ENOTDIR) {
        throw platform::system_error("look up its name", errno);
    }
    return status && platform::identity_of(*status) == identity_;
}

bool live_file::holds_last_header() const {
    std::array<std::uint8_t, frame::header_size> found{};
    return size_ == 0 ||
           (platform::read_some_at(reader_->get(), last_header_position_,
                                   std::as_writable_bytes(std::span(found))) == found.size() &&
            found == last_header_);
}

bool live_file::add(frame::header fields, byte_view whole_frame) {
    if (!add_index_if_due()) {
        return false;
    }
    if (fields.offset != ledger_.due_offset() || fields.link != ledger_.due_link()) {
        fields.offset = ledger_.due_offset();
        fields.link = ledger_.due_link();
        const byte_span copy = renumbered_.room(whole_frame.size());
        copy_bytes(whole_frame, copy.data());
        frame::write_header(fields, copy.first<frame::header_size>());
        whole_frame = copy;
    }
    if (!put(whole_frame)) {
        return false;
    }
    ledger_.append(fields);
    return true;
}

bool live_file::add_index_if_due() {
    if (!ledger_.index_due()) {
        return true;
    }
    stream::ledger after = ledger_;
    if (!put(after.take_index())) {
        return false;
    }
    ledger_ = std::move(after);
    return true;
}

bool live_file::end_stream() {
    if (!add_index_if_due() || !put(stream::ledger(ledger_).take_ending())) {
        return false;
    }
    ledger_ = {};
    return true;
}

bool live_file::put(byte_view bytes) {
    stray_size_ = bytes.size();
    is_stray_whole_ = false;
    platform::write_all(writer_.get(), std::as_bytes(bytes));
    is_stray_whole_ = true;
    // The file may have been cut or added to since the last look, and then the frame is misplaced.
    if (platform::offset_of(writer_.get()) != size_ + bytes.size()) {
        drop_own_stray_bytes();
        return false;
    }
    stray_size_ = 0;
    copy_bytes(bytes.first(frame::header_size), last_header_.data());
    last_header_position_ = size_;
    size_ += bytes.size();
    return true;
}

void live_file::drop_own_stray_bytes() {
    if (stray_size_ == 0) {
        return;
    }
    // They are ours to drop only while they are the file's last.
    const std::uint64_t end = platform::offset_of(writer_.get());
    if (end == platform::size_of(writer_.get())) {
        if (is_stray_whole_) {
            platform::truncate_file(writer_.get(), end - std::min<std::uint64_t>(end, stray_size_));
        } else if (end > size_ && end < size_ + stray_size_) {
            platform::truncate_file(writer_.get(), size_);
        }
    }
    stray_size_ = 0;
}

void live_file::close_writer() {
    if (!writer_.close()) {
        throw platform::system_error("write", errno);
    }
}

bool live_file::reopen_writer(const std::string& path) {
    if (!has_name(path)) {
        return false;
    }
    platform::descriptor writer = platform::open_for_writing(path);
    if (platform::identity_of(platform::status_of(writer.get())) != identity_) {
        return false;
    }
    writer_ = std::move(writer);
    return true;
}

}  // namespace huffstream::logs
