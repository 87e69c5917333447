#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "log/archive_name.hpp"
#include "log/background_task.hpp"

namespace huffstream::logs {

/// Gets what the keeper has written onto the disk in time. A sync can take seconds, so it runs
/// beside the writing.
class syncer {
public:
    syncer(const archive_name& name, std::chrono::microseconds delay, backlog& queue) noexcept
        : name_(&name), delay_(delay), queue_(&queue), task_(queue) {}

    void note_write(const shared_descriptor& file);
    /// The name leads to another file than before.
    void note_new_name();
    /// Closes a file that has no name left. Freeing a large one takes time too.
    void discard(shared_descriptor file);
    /// Something has shown that written bytes may not be on the disk.
    void note_failure(const std::string& cause);

    /// Collects a sync that has ended, and starts one that is due.
    void tend();
    [[nodiscard]] clock::time_point due() const noexcept { return task_.is_idle() ? due_ : never; }

    /// Syncs all that is left, on this thread.
    void finish();

    /// The cause of the first failure. A later sync that succeeds proves nothing about the bytes
    /// that it concerned.
    [[nodiscard]] const std::optional<std::string>& failure() const noexcept { return failure_; }

private:
    struct work {
        std::vector<shared_descriptor> files;
        std::vector<shared_descriptor> discarded;
        bool includes_folder = false;
    };

    void sync(const work& pending) const;
    void report(const std::function<void()>& syncing);

    const archive_name* name_;
    std::chrono::microseconds delay_;
    backlog* queue_;
    work pending_;
    clock::time_point due_ = never;
    /// How many of the backlog's entries the latest sync covers.
    std::uint64_t covered_ = 0;
    std::optional<std::string> failure_;
    background_task task_;
};

}  // namespace huffstream::logs
