#pragma once

#include <functional>
#include <string>
#include <vector>

#include <huffstream/platform/file.hpp>

namespace huffstream::logs {

/// Finds the file that comes after one that has lost its name. That is not always the one that has
/// the name now: a follower may fall several rotations behind.
class successors {
public:
    explicit successors(std::string path) noexcept : path_(std::move(path)) {}

    /// The file that has the name, if there is one. All that were rotated before it are past.
    [[nodiscard]] platform::descriptor first();

    /// The next file after the one that was last seen as `current`. Empty if there is none yet.
    /// That is the one under the name if `continues` says so.
    using file_test = std::function<bool(const platform::descriptor&)>;
    [[nodiscard]] platform::descriptor after(const platform::file_status& current,
                                             const file_test& continues = {});

    /// The oldest file that logrotate has made since `current` was last written, if there is one.
    [[nodiscard]] platform::descriptor copy_since(const platform::file_status& current) const;

private:
    [[nodiscard]] std::vector<std::string> later_dated_names() const;

    std::string path_;
    /// The last name given by our own rotation whose file is past.
    std::string last_dated_;
};

}  // namespace huffstream::logs
