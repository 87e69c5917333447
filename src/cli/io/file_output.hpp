#pragma once

#include <optional>
#include <string>

#include <huffstream/platform/temporary_file.hpp>

#include "io/input.hpp"
#include "io/output.hpp"

namespace huffstream::cli {

/// A new file. It is written under a temporary name, and takes its own only on `commit`.
class file_output final : public output {
public:
    struct rules {
        bool overwrite = false;
        /// Whether it takes over the owner, mode and times of the source, which must outlive it.
        bool copy_attributes = false;
    };

    file_output(const std::string& path, const input& source, rules how);

    void commit(bool durable) override;
    [[nodiscard]] bool is_stored() const noexcept override { return true; }

private:
    /// Whether something has the name already. Throws unless it may be replaced.
    [[nodiscard]] bool check_name() const;
    void take_name(platform::temporary_file& temporary) const;

    std::string path_;
    const input& source_;
    rules rules_;
    std::optional<platform::temporary_file> temporary_;
};

}  // namespace huffstream::cli
