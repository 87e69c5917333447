#pragma once

#include <string>

#include <huffstream/appender.hpp>
#include <huffstream/platform/signals.hpp>

#include "io/input.hpp"
#include "io/output.hpp"

namespace huffstream::cli {

/// The end of an archive, which is created if need be, locked, and mended if its last writer died.
/// What is written stays, whatever happens next.
class append_output final : public output {
public:
    append_output(const std::string& path, const input& source, bool quiet);

    /// Always durable.
    void commit(bool durable) override;
    [[nodiscard]] bool is_stored() const noexcept override { return true; }
    [[nodiscard]] int file() const noexcept override { return archive_.native_handle(); }

private:
    void deliver(std::span<const std::byte> bytes) override;

    // From the start: input piles up in the pipe while a large archive is examined.
    platform::signals::deferred_stop deferred_;
    appender archive_;
};

}  // namespace huffstream::cli
