#include "log/compactor.hpp"

#include <algorithm>
#include <utility>

#include <huffstream/platform/names.hpp>
#include <huffstream/platform/rewriting.hpp>

#include "log/recode.hpp"
#include "log/repack.hpp"
#include "log/rotation.hpp"

namespace huffstream::logs {
namespace {

/// Ends a job that nobody waits for.
struct cancelled {};

/// Another program is in the way, which is no fault as long as it passes.
struct disturbed {};

/// The keeper copies no more than this itself, unless the job cannot gain on it.
constexpr std::uint64_t largest_last_copy = std::uint64_t{64} << 10;
constexpr int most_copy_rounds = 8;

/// Writers that flush without pause are held back once they have added this much waste during a
/// job. With the trigger's fifth, that makes 1.3 times the finished size plus 256 KiB.
constexpr std::uint64_t tolerated_waste(std::uint64_t size) noexcept {
    return size / 50 + (std::uint64_t{96} << 10);
}

/// The pause after a failure doubles, from this up to about a quarter of an hour.
constexpr std::chrono::milliseconds first_pause{100};
constexpr unsigned most_doublings = 13;
/// After so many, some seconds have passed.
constexpr unsigned tolerated_disturbances = 6;

/// A copy must not take the last room from the log itself.
void check_room(int file, std::uint64_t size) {
    constexpr std::uint64_t spare = std::uint64_t{64} << 10;
    if (platform::free_space(file).value_or(to_end) < size + size / 8 + spare) {
        throw error(errc::io, "the disk has no room for a copy");
    }
}

}  // namespace

compactor::compactor(const log_options::fields& options, const params& coding,
                     const archive_name& name, syncer& syncs, backlog& queue)
    : options_(&options),
      coding_{coding.level, coding.block_size, 1},
      name_(&name),
      syncer_(&syncs),
      queue_(&queue),
      meter_(coding.block_size),
      task_(queue) {}

compactor::~compactor() {
    abandon();
}

void compactor::start_over(const live_file& file) {
    cancel();
    settled_ = stream::frame_cursor();
    meter_ = waste_meter(coding_.block_size, file.has_contents());
    waste_ = 0;
    needs_survey_ = file.has_contents();
    try {
        const std::string target = platform::link_target(name_->path());
        if (task_.is_idle()) {
            remove_stale_replacement(replacement_name(target));
        }
        if (options_->compacts) {
            check_can_replace(file.reader()->get(), target);
        }
    } catch (const error& problem) {
        warn_once(problem.what());
    }
}

void compactor::note_frame(const frame::header& fields, const live_file& file) {
    const std::uint64_t before = meter_.bytes();
    meter_.add(fields);
    waste_ += meter_.bytes() - before;
    if (live_ && !live_->is_cancelled) {
        live_->size = file.size();
        live_->added_waste += meter_.bytes() - before;
        queue_->set_compaction_behind(live_->added_waste > tolerated_waste(file.size()));
    }
}

void compactor::note_finished(const std::string& path, const live_file& file) {
    const bool may_save =
        needs_survey_ || live_ != nullptr || is_worth_compacting_finished(waste_, file.size());
    cancel();
    if (options_->compacts && may_save) {
        finished_.push_back({path, file.identity(), settled_});
    }
}

void compactor::cancel() noexcept {
    if (live_) {
        live_->is_cancelled = true;
    }
    queue_->set_compaction_behind(false);
}

void compactor::abandon() noexcept {
    is_abandoned_ = true;
    finished_.clear();
    cancel();
}

std::optional<error> compactor::tend(std::unique_ptr<live_file>& file) {
    if (task_.has_ended() && live_) {
        if (auto damage = collect_live(file)) {
            return damage;
        }
    } else if (task_.has_ended()) {
        collect_other();
    }
    if (task_.is_idle() && !is_abandoned_) {
        start_next(file.get());
    }
    return std::nullopt;
}

void compactor::start_next(const live_file* file) {
    is_removing_ = std::exchange(removes_old_files_, false);
    if (is_removing_) {
        task_.start([this] {
            remove_old_archives(platform::link_target(name_->path()), options_->max_files);
        });
    } else if (!finished_.empty()) {
        task_.start([this, job = finished_.front()] { run(job); });
        finished_.pop_front();
    } else if (file != nullptr && options_->compacts && clock::now() >= not_before_ &&
               (needs_survey_ || is_worth_compacting_live(waste_, file->size()))) {
        auto job = std::make_shared<live_job>();
        job->file = file->reader();
        job->size = job->first_size = file->size();
        task_.start([this, job, start = settled_] { run(*job, start); });
        live_ = std::move(job);
    }
}

void compactor::run(live_job& job, const stream::frame_cursor& start) const {
    const auto check = [&] {
        if (job.is_cancelled) {
            throw cancelled{};
        }
    };
    const int file = job.file->get();
    const byte_source from = source_of(file, job.first_size);
    job.found = survey_frames(from, start, coding_.block_size, check);
    if (!is_worth_compacting_live(job.found.waste, job.first_size)) {
        return;
    }
    check_room(file, job.first_size - std::min(job.first_size, job.found.waste));
    const std::string target = platform::link_target(name_->path());
    // It is handed over only when it is whole, so that a large one is removed on this thread.
    auto next = std::make_unique<replacement>(job.file, target, replacement_name(target),
                                              job.found.cut, check);
    recoded done = recode(from, job.found.cut, next->file(),
                          {.coding = coding_, .report = [&](std::uint64_t) { check(); }});
    job.copied = std::move(done.old_end);
    job.last_block = std::move(done.last_block);
    waste_meter& meter = job.copied_waste.emplace(coding_.block_size);
    for (int round = 1;; ++round) {
        copy_frames(source_of(file, job.size), job.copied, next->file(), meter);
        next->prepare();
        check();
        if (round == most_copy_rounds || job.size - job.copied.at().position <= largest_last_copy) {
            break;
        }
    }
    job.next = std::move(next);
}

void compactor::run(const finished_file& job) const {
    const auto check = [&] {
        if (is_abandoned_) {
            throw cancelled{};
        }
    };
    const auto old = std::make_shared<const platform::descriptor>(open_if_there(job.path));
    if (!*old) {
        return;
    }
    const platform::file_status status = platform::status_of(old->get());
    const auto size = static_cast<std::uint64_t>(status.st_size);
    if (platform::identity_of(status) != job.identity || platform::is_live(old->get())) {
        return;  // it is someone else's now
    }
    const survey found =
        survey_frames(source_of(old->get(), size), job.settled, coding_.block_size, check);
    if (is_worth_compacting_finished(found.waste, size)) {
        check_room(old->get(), size - std::min(size, found.waste));
        const std::string hidden = replacement_name(platform::link_target(name_->path()));
        static_cast<void>(
            rewrite_finished(old, status, job.path, hidden, found.cut,
                             {.coding = coding_, .report = [&](std::uint64_t) { check(); }}));
    }
}

void compactor::collect_other() {
    try {
        task_.collect();
    } catch (const cancelled&) {
    } catch (const std::exception& problem) {
        if (!is_removing_) {
            warn_once(problem.what());
        } else if (!std::exchange(has_warned_of_removal_, true)) {
            name_->notify()(notice_level::warning,
                            std::string("an old archive stays: ") + problem.what());
        }
    }
}

std::optional<error> compactor::collect_live(std::unique_ptr<live_file>& file) {
    const std::shared_ptr<live_job> job = std::exchange(live_, nullptr);
    const bool is_wanted = !job->is_cancelled && file != nullptr;
    std::optional<error> damage;
    try {
        task_.collect();
        if (is_wanted && job->next) {
            swap_in(*job, file);
        } else if (is_wanted) {
            settled_ = job->found.cut;
            waste_ = job->found.waste + job->added_waste;
            needs_survey_ = false;
        }
    } catch (const cancelled&) {
    } catch (const disturbed&) {
        put_off(failures_ < tolerated_disturbances ? ""
                                                   : "another program has it open for writing");
    } catch (const error& problem) {
        if (is_wanted && problem.code() != errc::io) {
            damage = problem;
        } else if (is_wanted) {
            put_off(problem.what());
        }
    } catch (const std::exception& problem) {
        put_off(problem.what());
    }
    queue_->set_compaction_behind(false);
    return damage;
}

void compactor::swap_in(live_job& job, std::unique_ptr<live_file>& file) {
    waste_meter& meter = job.copied_waste.value();
    copy_frames(source_of(job.file->get(), file->size()), job.copied, job.next->file(), meter);
    // A reader that has the old file open then finds a whole archive.
    if (file->in_stream() && !file->end_stream()) {
        throw disturbed{};
    }
    syncer_->note_write(file->reader());
    const platform::file_status expected = platform::status_of(job.file->get());
    if (static_cast<std::uint64_t>(expected.st_size) != file->size()) {
        throw disturbed{};
    }
    job.next->prepare();

    // From here on, a file that cannot be written again is dropped, and the keeper opens the name.
    std::unique_ptr<live_file> old = std::move(file);
    const auto go_on_with_old = [&] {
        if (old->reopen_writer(name_->path())) {
            file = std::move(old);
        }
    };
    try {
        old->close_writer();
        file = job.next->take_name(expected);
    } catch (const error&) {
        go_on_with_old();
        throw;
    }
    if (!file) {
        go_on_with_old();
        throw disturbed{};
    }
    old.reset();
    job.next.reset();
    syncer_->note_new_name();
    syncer_->discard(std::move(job.file));
    settled_ = job.last_block;
    meter_ = meter;
    waste_ = meter.bytes();
    needs_survey_ = false;
    failures_ = 0;
}

void compactor::put_off(const std::string& reason) {
    not_before_ = clock::now() + first_pause * (1U << std::min(failures_++, most_doublings));
    if (!reason.empty()) {
        warn_once(reason);
    }
}

void compactor::warn_once(const std::string& reason) {
    if (!std::exchange(has_warned_, true)) {
        name_->notify()(notice_level::warning, "is only appended to, not compacted: " + reason);
    }
}

}  // namespace huffstream::logs
