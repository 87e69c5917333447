#pragma once

// Following a log by its name, while other files come to have that name.

#include <huffstream/export.hpp>

#include <memory>
#include <string>

#include <huffstream/extract.hpp>
#include <huffstream/notice.hpp>
#include <huffstream/time_range.hpp>

namespace huffstream {

class HUFFSTREAM_API follow_options {
public:
    follow_options();
    follow_options(const follow_options& other);
    follow_options& operator=(const follow_options& other);
    ~follow_options();

    /// On by default. Without it, only a file with the same contents is taken up, as compaction
    /// and `repack` leave, and a file that is missing or truncated is an error.
    follow_options& across_rotation(bool enabled);

    /// Lets a file that is no archive be followed as it is. Another compressor's gets a notice.
    follow_options& allow_plain(bool allow = true);

    /// Gives only the lines in a range of times. The `read_options` must then select everything.
    follow_options& within(const time_range& range);

    /// Hears of a missing file and of each new one, as `notice_level::info`, and of truncation.
    follow_options& on_notice(notice_handler handler);

    /// Private to the library.
    struct HUFFSTREAM_LOCAL fields;
    [[nodiscard]] HUFFSTREAM_LOCAL const fields& get() const noexcept;

private:
    std::unique_ptr<fields> fields_;
};

/// As `extract` with `read_options::follow`, which `reading` must have set, but by name. It waits
/// for a file that is not there yet. After compaction it goes on where it was. After rotation it
/// reads the old file to its end, then any that were rotated meanwhile, and then the new one.
///
/// The selection applies to the first file, and later ones are read whole; a range that has an end
/// ends with that file.
HUFFSTREAM_API void follow_name(const std::string& path, const sink& output,
                                const read_options& reading, const follow_options& options = {});

}  // namespace huffstream
