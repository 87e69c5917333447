#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <exception>
#include <future>
#include <memory>
#include <optional>
#include <string>
#include <thread>

#include "log/compactor.hpp"
#include "log/line_coder.hpp"
#include "log/opening.hpp"

namespace huffstream::logs {

/// The thread that moves frames from the backlog to whichever file should have them. A frame leaves
/// the backlog only once it is in a file, so after any failure it simply tries again.
class file_keeper {
public:
    /// Returns after the first try to open the file, and throws if that shows a mistake.
    file_keeper(const std::string& path, const log_options::fields& options, const params& coding,
                line_coder& lines, backlog& queue);
    file_keeper(const file_keeper&) = delete;
    file_keeper& operator=(const file_keeper&) = delete;
    ~file_keeper() { stop(); }

    /// Asks it to finish the file once the backlog is empty, and then to mark that as closed.
    void request_close();

    /// Has it write what it can without waiting, and ends the thread.
    void stop() noexcept;

    [[nodiscard]] const archive_name& name() const noexcept { return name_; }

    // For after `stop`.
    [[nodiscard]] const std::optional<std::string>& stall() const noexcept { return stall_; }
    [[nodiscard]] const std::optional<std::string>& sync_failure() const noexcept {
        return syncer_.failure();
    }

private:
    enum class file_switch : std::uint8_t { none, reopen, rotate };

    void run() noexcept;
    void start();
    /// Returns false when all is done.
    bool take_turn();
    void write_backlog();
    [[nodiscard]] bool has_sound_file();
    [[nodiscard]] bool open();
    void look_at_name();
    void write(backlog::entry& next);
    [[nodiscard]] bool add(const backlog::entry& next);
    [[nodiscard]] bool is_at_line_end();
    void switch_file();
    void rotate();
    void end_file();
    void close_file();
    void tend_compaction();
    void watch_period();
    void stall(const std::string& cause);
    [[nodiscard]] clock::time_point next_turn() const;

    const log_options::fields* options_;
    int level_;
    line_coder* lines_;
    backlog* queue_;
    archive_name name_;
    opener opener_;
    std::unique_ptr<live_file> file_;
    syncer syncer_;
    compactor compactor_;

    /// What is to happen at the next line's end.
    file_switch switch_ = file_switch::none;
    /// The file's last data frame, unless that is known to end a line.
    std::optional<backlog::entry> last_data_;
    std::chrono::system_clock::time_point period_end_;
    clock::time_point rotation_not_before_;
    bool has_warned_of_rotation_ = false;

    /// Why nothing can be written, if that is so.
    std::optional<std::string> stall_;
    clock::time_point stalled_since_;
    clock::time_point retry_at_;
    bool has_told_of_stall_ = false;
    bool is_starting_ = true;
    bool is_file_closed_ = false;

    std::atomic<bool> is_closing_{false};
    std::atomic<bool> is_stopping_{false};
    std::promise<void> started_;
    std::thread thread_;
};

}  // namespace huffstream::logs
