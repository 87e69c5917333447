#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>

#include "log/archive_name.hpp"
#include "log/background_task.hpp"
#include "log/log_options.hpp"
#include "log/replacement.hpp"
#include "log/syncer.hpp"
#include "log/waste.hpp"

namespace huffstream::logs {

/// The work that a log needs beside being written: recoding the live file's small frames as full
/// blocks, doing the same to each file that is finished, and removing old ones. It does one job at
/// a time, in the background. Only the keeper calls it.
///
/// A job on the live file builds a `replacement` from what is there, and then copies the frames
/// that came meanwhile. The keeper itself copies the last few and swaps the files, between two
/// writes.
class compactor {
public:
    compactor(const log_options::fields& options, const params& coding, const archive_name& name,
              syncer& syncs, backlog& queue);
    compactor(const compactor&) = delete;
    compactor& operator=(const compactor&) = delete;
    ~compactor();

    /// The live file is another, or has been changed by someone else.
    void start_over(const live_file& file);
    void note_frame(const frame::header& fields, const live_file& file);
    /// The live file is finished, and is now at `path`.
    void note_finished(const std::string& path, const live_file& file);
    void request_removal_of_old_files() noexcept { removes_old_files_ = options_->max_files != 0; }

    /// Stops the job on the live file, without waiting for it.
    void cancel() noexcept;
    /// The same for all jobs, present and future.
    void abandon() noexcept;

    /// Collects a job that has ended, and starts one that is due. `file` is sound or null. It may
    /// become another, or null if that cannot be opened again. Returns damage that was found in it.
    [[nodiscard]] std::optional<error> tend(std::unique_ptr<live_file>& file);

    [[nodiscard]] bool is_idle() const noexcept { return task_.is_idle() && finished_.empty(); }

private:
    struct finished_file {
        std::string path;
        platform::file_identity identity;
        stream::frame_cursor settled;
    };

    struct live_job {
        shared_descriptor file;
        /// The file's size at the start, and as the keeper adds to it.
        std::uint64_t first_size = 0;
        std::atomic<std::uint64_t> size{0};
        std::atomic<bool> is_cancelled{false};
        /// The waste that the keeper has added since the start.
        std::uint64_t added_waste = 0;

        survey found;
        /// Null if the survey found too little to save.
        std::unique_ptr<replacement> next;
        stream::frame_cursor copied;
        stream::frame_cursor last_block;
        std::optional<waste_meter> copied_waste;
    };

    void start_next(const live_file* file);
    void run(live_job& job, const stream::frame_cursor& start) const;
    void run(const finished_file& job) const;
    [[nodiscard]] std::optional<error> collect_live(std::unique_ptr<live_file>& file);
    void collect_other();
    void swap_in(live_job& job, std::unique_ptr<live_file>& file);
    void put_off(const std::string& reason);
    void warn_once(const std::string& reason);

    const log_options::fields* options_;
    params coding_;
    const archive_name* name_;
    syncer* syncer_;
    backlog* queue_;

    /// No frame before this place in the live file is worth recoding.
    stream::frame_cursor settled_;
    waste_meter meter_;
    std::uint64_t waste_ = 0;
    bool needs_survey_ = false;
    std::shared_ptr<live_job> live_;

    std::deque<finished_file> finished_;
    bool removes_old_files_ = false;
    bool is_removing_ = false;

    unsigned failures_ = 0;
    clock::time_point not_before_;
    bool has_warned_ = false;
    bool has_warned_of_removal_ = false;
    std::atomic<bool> is_abandoned_{false};
    /// Last, so that its thread stops before what it uses is destroyed.
    background_task task_;
};

}  // namespace huffstream::logs
