#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include <huffstream/platform/temporary_file.hpp>

#include "log/live_file.hpp"

namespace huffstream::logs {

/// The hidden file in which `target`, and the archives that rotation makes of it, are rewritten.
/// It is always the same, so that the next start finds what a crash has left.
std::string replacement_name(const std::string& target);

/// Removes a file of that name, unless someone is at work on it. Returns whether the name is free.
bool remove_stale_replacement(const std::string& hidden);

/// Throws `errc::io`, saying why, if a new file cannot take the place of `old` at `target`.
void check_can_replace(int old, const std::string& target);

/// A new archive that is to take the place of an old one. It is hidden and locked, and the
/// destructor removes it unless it has taken the name.
class replacement {
public:
    /// Starts as a copy of `old` up to `start`. `target` is no symbolic link. `check` is called
    /// during the copy, and may throw to stop it.
    replacement(shared_descriptor old, std::string target, std::string hidden,
                const stream::frame_cursor& start, const std::function<void()>& check);

    [[nodiscard]] live_file& file() const noexcept { return *hidden_.file; }

    /// Gives it the old file's attributes, and syncs it.
    void prepare();

    /// Swaps the two files, and hands over the new one. We must not have the old one open for
    /// writing. Returns null, with all as it was, if that has changed since it was as `expected`,
    /// has lost the name, has got another, or is open for writing.
    [[nodiscard]] std::unique_ptr<live_file> take_name(const platform::file_status& expected);

private:
    /// A member, so that a constructor that throws removes the file too.
    struct hidden_file {
        ~hidden_file();

        std::string path;
        std::unique_ptr<live_file> file{};
        std::optional<platform::removed_on_death> announced{};
    };

    [[nodiscard]] int create();
    void copy_attributes();
    [[nodiscard]] bool is_untouched(const std::string& name,
                                    const platform::file_status& expected) const noexcept;
    [[nodiscard]] bool undo_exchange(const platform::file_status& expected) noexcept;

    shared_descriptor old_;
    std::string target_;
    hidden_file hidden_;
};

}  // namespace huffstream::logs
