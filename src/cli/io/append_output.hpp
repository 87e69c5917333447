#pragma once

#include <optional>
#include <string>

#include <huffstream/platform/file.hpp>
#include <huffstream/platform/locks.hpp>

#include "cli/io/input.hpp"
#include "cli/io/output.hpp"
#include "cli/io/signals.hpp"

namespace huffstream::cli {

/// The end of an archive, which is created if need be, locked, and mended if its last writer died.
/// What is written stays, whatever happens next.
class append_output final : public output {
public:
    append_output(const std::string& path, const input& source, bool quiet);

    /// Always durable.
    void commit(bool durable) override;
    [[nodiscard]] bool is_stored() const noexcept override { return true; }

private:
    void mend(bool quiet);

    // From the start: input piles up in the pipe while a large archive is examined.
    signals::deferred_stop deferred_;
    std::string path_;
    std::optional<platform::writer_lock> lock_;
};

}  // namespace huffstream::cli
