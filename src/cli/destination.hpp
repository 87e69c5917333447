#pragma once

// Which output an input gets, and the refusals that protect users' files.

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "io/input.hpp"
#include "io/output.hpp"
#include "options/options.hpp"

namespace huffstream::cli {

/// `path` without the archive suffix, if it has one.
std::optional<std::string> without_suffix(const std::string& path, const options& settings);

/// Whether `path` has an archive's suffix, in either case, or that and a number from rotation.
bool has_archive_name(const std::string& path, const options& settings);

/// As with gzip, `-d FILE` finds FILE.hfs when there is no FILE.
std::string located(const std::string& path, const options& settings);

/// Refuses, before it is opened, a source that these options cannot serve. Opening a FIFO may
/// block.
void check_source(const std::string& path, const options& settings);

/// Refuses a source that is also the output, whatever their names.
void check_distinct(const std::string& name, const file_status& source, const file_status& target);

/// The path of a source's output; "-" is standard output. One that is named after its source goes
/// in `folder`, which ends in a slash, or if that is empty beside the source.
std::string output_path(const std::string& source, const std::string& folder,
                        const options& settings);

std::unique_ptr<output> open_output(const std::string& path, const input& source,
                                    const options& settings);

/// The files that this run has made, so that two sources never end in one, even with `-f`.
class output_record {
public:
    /// Refuses a `path` that is the output of another source, or of one that is gone.
    void check(const std::string& path, const input& source) const;
    void add(const std::string& path, const input& source, bool source_goes);

private:
    /// Each output's source, if that is kept.
    std::map<platform::file_identity, std::optional<platform::file_identity>> sources_;
};

}  // namespace huffstream::cli
