#include "log/file_keeper.hpp"

#include <algorithm>
#include <utility>

#include <huffstream/platform/names.hpp>
#include <huffstream/platform/rewriting.hpp>
#include <huffstream/platform/signals.hpp>

#include "log/line_ends.hpp"
#include "log/rotation.hpp"

namespace huffstream::logs {
namespace {

using std::chrono::system_clock;

/// How often a silent log looks at its name. It is over a second, to let the processor sleep.
constexpr std::chrono::milliseconds idle_look{1250};
constexpr std::chrono::milliseconds first_retry{20};
constexpr std::chrono::milliseconds slowest_retry{500};
/// A writer that is on its way out, or a compaction, holds the file for less than this.
constexpr std::chrono::milliseconds untold_wait_for_writer{300};
/// logrotate renames the file and then creates the next, and complains if we have come between.
constexpr std::chrono::milliseconds wait_for_new_file{20};
constexpr std::chrono::seconds rotation_retry{10};

/// So that timers are served however long the backlog is.
constexpr int most_frames_in_turn = 64;

constexpr std::string_view other_writer = "is locked by another writer";

}  // namespace

file_keeper::file_keeper(const std::string& path, const log_options::fields& options,
                         const params& coding, line_coder& lines, backlog& queue)
    : options_(&options),
      level_(coding.level),
      lines_(&lines),
      queue_(&queue),
      name_(path, options.notify),
      opener_(name_, options.source),
      syncer_(name_, options.sync_delay(), queue),
      compactor_(options, coding, name_, syncer_, queue),
      period_end_(end_of_period(options.period, system_clock::now())) {
    std::future<void> start = started_.get_future();
    {
        const platform::outside_signals_blocked blocked;
        thread_ = std::thread([this] { run(); });
    }
    try {
        start.get();
    } catch (...) {
        thread_.join();
        throw;
    }
}

void file_keeper::request_close() {
    is_closing_ = true;
    queue_->wake();
}

void file_keeper::stop() noexcept {
    if (thread_.joinable()) {
        is_stopping_ = true;
        request_close();
        thread_.join();
    }
}

void file_keeper::run() noexcept {
    platform::block_size_limit_signal();
    try {
        start();
    } catch (...) {
        started_.set_exception(std::current_exception());
        return;
    }
    started_.set_value();
    for (bool goes_on = true; goes_on;) {
        const bool is_last = is_stopping_;
        try {
            goes_on = take_turn();
        } catch (const std::exception& problem) {
            stall(problem.what());
        }
        // A long backlog takes many turns, and is written to its end as long as that works.
        goes_on = goes_on && !(is_last && (stall_ || is_file_closed_));
        if (goes_on) {
            queue_->sleep_until(next_turn());
        }
    }
    compactor_.abandon();
    if (file_) {
        end_file();
        file_.reset();
    }
    syncer_.finish();
    queue_->set_closed();
}

void file_keeper::start() {
    try {
        if (!open()) {
            refuse_other_data(name_.path());
            stall(std::string(other_writer));
        }
    } catch (const error& problem) {
        if (is_mistake(problem)) {
            throw;
        }
        stall(problem.what());
    }
    is_starting_ = false;
    compactor_.request_removal_of_old_files();
}

bool file_keeper::take_turn() {
    const bool is_closing = is_closing_;  // asked first, so that all its frames are in the backlog
    if (!is_closing) {
        lines_->flush_if_due();
        watch_period();
    }
    syncer_.tend();
    if (!is_file_closed_ && (!stall_ || is_stopping_ || clock::now() >= retry_at_)) {
        write_backlog();
    }
    if (is_closing && !is_file_closed_ && queue_->front() == nullptr) {
        close_file();
    }
    tend_compaction();
    syncer_.tend();
    return !(is_file_closed_ && compactor_.is_idle());
}

void file_keeper::write_backlog() {
    const std::uint64_t written = queue_->written();
    for (int count = 0;; ++count) {
        if (!has_sound_file()) {
            return stall(std::string(other_writer));
        }
        if (count == most_frames_in_turn) {
            queue_->wake();
            break;
        }
        backlog::entry* const next = queue_->front();
        // A full or broken file cannot take the rest of the line.
        if (switch_ != file_switch::none && (is_at_line_end() || stall_)) {
            switch_file();
        } else if (next == nullptr) {
            break;
        } else if (next->kind == backlog::entry::type::frame) {
            write(*next);
        } else {
            const bool rotates = queue_->pop().kind == backlog::entry::type::rotate;
            switch_ = std::max(switch_, rotates ? file_switch::rotate : file_switch::reopen);
        }
    }
    if (stall_ && (queue_->written() != written || (queue_->front() == nullptr && !is_closing_))) {
        stall_.reset();
        queue_->set_stalled(false);
        if (std::exchange(has_told_of_stall_, false)) {
            name_.notify()(notice_level::info, "is being written again");
        }
    }
}

bool file_keeper::has_sound_file() {
    while (file_ || open()) {
        const change what = file_->inspect(name_.path());
        if (what == change::none) {
            look_at_name();
            return true;
        }
        compactor_.cancel();
        last_data_.reset();
        name_.respond(what, file_);
        if (file_) {
            compactor_.start_over(*file_);
            syncer_.note_write(file_->reader());
        }
    }
    return false;
}

bool file_keeper::open() {
    // Asked first, since ending a dead writer's stream changes the time.
    const auto before = platform::status_at(name_.path());
    file_ = opener_.try_open(is_starting_);
    if (!file_) {
        return false;
    }
    last_data_.reset();
    const bool is_of_earlier_period =
        before && file_->has_contents() &&
        end_of_period(options_->period, platform::modification_time(*before)) <=
            system_clock::now();
    switch_ = is_of_earlier_period ? file_switch::rotate : file_switch::none;
    syncer_.note_new_name();
    syncer_.note_write(file_->reader());
    compactor_.start_over(*file_);
    return true;
}

void file_keeper::look_at_name() {
    try {
        if (switch_ == file_switch::none && !file_->has_name(name_.path())) {
            switch_ = file_switch::reopen;
            compactor_.cancel();
        }
    } catch (const error&) {  // the file that we have is still good
    }
}

void file_keeper::write(backlog::entry& next) {
    const bool is_data = next.fields.is_data();
    if (is_data && switch_ == file_switch::none && options_->rotation_size != 0 &&
        file_->has_contents() && file_->size() + next.bytes.size() > options_->rotation_size &&
        clock::now() >= rotation_not_before_) {
        switch_ = file_switch::rotate;
    } else if (switch_ != file_switch::none && next.fields.newlines != 0) {
        auto [line, rest] = split_at_line_end(next, level_);
        if (add(line)) {
            last_data_.reset();
            if (rest) {
                next = std::move(*rest);
            } else {
                queue_->pop();
            }
        }
    } else if (add(next)) {
        backlog::entry written = queue_->pop();
        if (is_data) {
            last_data_ = std::move(written);
        }
    }
}

bool file_keeper::add(const backlog::entry& next) {
    if (!file_->add(next.fields, next.bytes)) {
        return false;
    }
    syncer_.note_write(file_->reader());
    compactor_.note_frame(next.fields, *file_);
    return true;
}

bool file_keeper::is_at_line_end() {
    if (last_data_ && ends_line(*last_data_)) {
        last_data_.reset();
    }
    return !last_data_;
}

void file_keeper::switch_file() {
    const bool is_named = file_->has_name(name_.path());
    if (!is_named || (switch_ == file_switch::rotate && file_->has_contents())) {
        // The times of the file's last blocks are still with the encoder.
        lines_->end_section();
        try {
            for (const backlog::entry& record : queue_->skippable_frames()) {
                static_cast<void>(add(record));
            }
        } catch (const error&) {  // a record only saves time
        }
    }
    if (!is_named) {
        compactor_.cancel();
        end_file();
        name_.leave(file_);
        if (!platform::status_at(name_.path())) {
            std::this_thread::sleep_for(wait_for_new_file);
        }
    } else if (switch_ == file_switch::rotate && file_->has_contents()) {
        rotate();
    } else if (file_->in_stream() && file_->end_stream()) {
        syncer_.note_write(file_->reader());
    }
    switch_ = file_switch::none;
}

void file_keeper::rotate() {
    try {
        if (file_->in_stream() && !file_->end_stream()) {
            return;  // someone has changed it, which the next look will tell
        }
    } catch (const error&) {  // `end_file` tries again, and the next file may have room
    }
    std::string rotated;
    try {
        rotated = rename_rotated(platform::link_target(name_.path()));
    } catch (const error& problem) {
        if (!file_->has_name(name_.path())) {
            return;  // another program has rotated it in the same moment
        }
        rotation_not_before_ = clock::now() + rotation_retry;
        if (!std::exchange(has_warned_of_rotation_, true)) {
            name_.notify()(notice_level::warning,
                           std::string("is not rotated for now: ") + problem.what());
        }
        return;
    }
    has_warned_of_rotation_ = false;
    end_file();
    compactor_.note_finished(rotated, *file_);
    compactor_.request_removal_of_old_files();
    name_.leave(file_);
}

/// If the end frame cannot be written, the lines before it are still there.
void file_keeper::end_file() {
    syncer_.note_write(file_->reader());
    try {
        if (file_->is_unfinished() && file_->inspect(name_.path()) == change::none) {
            static_cast<void>(file_->end_stream());
        }
    } catch (const error& problem) {
        name_.notify()(notice_level::warning,
                       std::string("a file is left without its end frame: ") + problem.what());
    }
    try {
        file_->close_writer();
    } catch (const error& problem) {
        syncer_.note_failure(problem.what());
    }
}

void file_keeper::close_file() {
    if (file_) {
        if (file_->inspect(name_.path()) != change::none ||
            (file_->is_unfinished() && !file_->end_stream())) {
            return queue_->wake();
        }
        end_file();
        // The next writer should not wait for the compaction, so the lock goes first.
        compactor_.note_finished(platform::link_target(name_.path()), *file_);
        file_.reset();
    }
    stall_.reset();
    is_file_closed_ = true;
    syncer_.finish();
}

void file_keeper::tend_compaction() {
    if (stall_ || switch_ != file_switch::none) {
        compactor_.cancel();  // its copy may be what fills the disk
        std::unique_ptr<live_file> none;
        static_cast<void>(compactor_.tend(none));
        return;
    }
    const bool had_file = file_ != nullptr;
    // Whatever someone does to the file meanwhile looks like damage to the compactor.
    if (const auto damage = compactor_.tend(file_);
        damage && file_->inspect(name_.path()) == change::none) {
        end_file();
        name_.set_aside(*damage, file_);
    }
    if (had_file && !file_) {
        queue_->wake();
    }
}

void file_keeper::watch_period() {
    const system_clock::time_point now = system_clock::now();
    const bool has_ended = now >= period_end_;
    period_end_ = end_of_period(options_->period, now);
    if (has_ended) {
        lines_->end_section();
        queue_->push({.kind = backlog::entry::type::rotate});
    }
}

void file_keeper::stall(const std::string& cause) {
    const clock::time_point now = clock::now();
    if (!stall_) {
        stalled_since_ = now;
    }
    stall_ = cause;
    retry_at_ =
        now + std::clamp<clock::duration>((now - stalled_since_) / 4, first_retry, slowest_retry);
    queue_->set_stalled(true);
    if ((cause != other_writer || now - stalled_since_ >= untold_wait_for_writer) &&
        !std::exchange(has_told_of_stall_, true)) {
        const bool has_lines = !is_closing_ || queue_->front() != nullptr;
        name_.notify()(notice_level::warning,
                       cause + (has_lines ? "; keeping the lines in memory, and trying again"
                                          : "; trying again to write the end frame"));
    }
}

clock::time_point file_keeper::next_turn() const {
    const clock::time_point now = clock::now();
    clock::time_point next = std::min({now + idle_look, lines_->due(), syncer_.due()});
    if (const system_clock::time_point today = system_clock::now();
        period_end_ < today + idle_look && !is_closing_) {
        next = std::min(next, now + (period_end_ - today));
    }
    // With nothing to write, a slower look at the file will do.
    if (stall_ && (queue_->front() != nullptr || is_closing_)) {
        next = std::min(next, retry_at_);
    }
    return next;
}

}  // namespace huffstream::logs
