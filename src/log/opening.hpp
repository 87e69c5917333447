#pragma once

#include <memory>

#include "log/archive_name.hpp"

namespace huffstream::logs {

/// Gets the log writer a sound file under its name, whatever has that name now.
class opener {
public:
    /// A file that must be created is no more readable than `source`.
    opener(archive_name& name, int source) noexcept : name_(&name), source_(source) {}

    /// Null while another writer has the file. What cannot be added to is set aside, unless
    /// `is_first` and it is no damaged archive: then the name is probably a mistake.
    [[nodiscard]] std::unique_ptr<live_file> try_open(bool is_first);

private:
    [[nodiscard]] bool is_beyond_mending(const error& fault, const live_file& file, bool is_first);

    archive_name* name_;
    int source_;
    unsigned unreadable_tries_ = 0;
};

/// Whether a failure to open lies in the name or in our rights, so that waiting will not help.
bool is_mistake(const error& problem) noexcept;

/// For a file that another program has locked. Throws if it plainly is no archive.
void refuse_other_data(const std::string& path);

}  // namespace huffstream::logs
