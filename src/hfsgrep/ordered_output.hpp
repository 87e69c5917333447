#pragma once

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <map>
#include <mutex>
#include <string>
#include <vector>

#include <huffstream/search.hpp>

namespace huffstream::hfsgrep {

/// What one file adds to the output. Its text, and then its messages, may go out bit by bit.
struct file_result {
    std::string text;
    std::vector<std::string> messages;
    /// Whether a group separator is due before the text, if an earlier file had a group.
    bool starts_group = false;
    bool has_selected = false;
    bool has_failed = false;
    search_summary frames;
};

/// Thrown at a file whose turn will never come.
struct output_closed {};

/// Lets files be searched side by side, and writes their results in order. Files are numbered from
/// 0. A failure to write is thrown as `fatal_failure` or `reader_gone`.
class ordered_output {
public:
    ordered_output(std::string group_separator, bool ends_when_selected)
        : group_separator_(std::move(group_separator)), ends_when_selected_(ends_when_selected) {}

    /// Waits until all the files before it are out.
    void await_turn(std::uint64_t file);
    /// In the file's turn, writes and removes its text and messages so far.
    void write(std::uint64_t file, file_result& result);
    /// Takes the rest. It waits only if much is held already.
    void finish(std::uint64_t file, file_result result);

    /// No more turns come.
    void close();
    [[nodiscard]] bool is_closed() const noexcept { return is_closed_; }

    /// Of the files that are out, once no thread is at work.
    [[nodiscard]] const file_result& totals() const noexcept { return totals_; }

private:
    void emit(file_result& result);

    std::string group_separator_;
    bool ends_when_selected_;

    /// Only the thread whose turn it is touches these.
    bool has_had_group_ = false;
    file_result totals_;

    std::mutex mutex_;
    std::condition_variable turn_changed_;
    std::uint64_t turn_ = 0;
    std::map<std::uint64_t, file_result> held_;
    std::atomic<bool> is_closed_ = false;
};

}  // namespace huffstream::hfsgrep
