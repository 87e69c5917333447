#pragma once

#include <string>
#include <string_view>

#include "cli/io/input.hpp"
#include "cli/io/output.hpp"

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
    ~file_output() override;

    void commit(bool durable) override;
    [[nodiscard]] bool is_stored() const noexcept override { return true; }

private:
    /// Whether something has the name already. Throws unless it may be replaced.
    [[nodiscard]] bool check_name() const;
    void create_temporary();
    void take_name();

    std::string path_;
    std::string temporary_;
    const input& source_;
    rules rules_;
};

/// Whether a file of this name, without its folder, is some `file_output`'s unfinished work.
bool is_temporary_name(std::string_view name);

}  // namespace huffstream::cli
