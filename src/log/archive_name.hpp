#pragma once

#include <ctime>
#include <functional>
#include <memory>
#include <string>

#include <huffstream/error.hpp>
#include <huffstream/notice.hpp>

#include "log/live_file.hpp"

namespace huffstream::logs {

/// Opens a file to read. Empty if there is none.
platform::descriptor open_if_there(const std::string& path);

/// YYYYMMDD-HHMMSS, in UTC.
std::string time_stamp(std::time_t time);

/// Offers `take` the names PATH.WORD-STAMP, from now on, until it returns true. Returns that name.
std::string take_dated_name(const std::string& path, const std::string& word,
                            const std::function<bool(const std::string&)>& take);

/// `handler`, or if that is empty one that writes warnings about `path` to standard error.
notice_handler handler_or_default(notice_handler handler, const std::string& path);

/// The name under which a writer keeps a sound archive.
class archive_name {
public:
    archive_name(const std::string& path, notice_handler notify);

    [[nodiscard]] const std::string& path() const noexcept { return path_; }
    [[nodiscard]] const notice_handler& notify() const noexcept { return notify_; }

    /// Opens and locks the file that has the name. One that must be created is no more readable
    /// than `source`, and after `leave` it is like the file before. Null if another has it.
    [[nodiscard]] std::unique_ptr<live_file> try_lock(int source);

    /// Whether the last `try_lock` met a remover, which is soon done, and not a writer.
    [[nodiscard]] bool was_guarded() const noexcept { return was_guarded_; }

    /// Says what happened to `file`, and makes it sound again or else lets go of it.
    void respond(change what, std::unique_ptr<live_file>& file);

    /// Renames `file`, which cannot be added to because of `fault`, and lets go of it.
    void set_aside(const error& fault, std::unique_ptr<live_file>& file);

    /// Lets go of `file`, whose owner and permissions the next one gets.
    void leave(std::unique_ptr<live_file>& file) noexcept;

private:
    void mend_or_set_aside(change what, std::unique_ptr<live_file>& file);

    std::string path_;
    notice_handler notify_;
    shared_descriptor previous_;
    bool was_guarded_ = false;
    bool has_told_of_locks_ = false;
};

}  // namespace huffstream::logs
