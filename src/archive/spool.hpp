#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "base/bytes.hpp"
#include "base/descriptor.hpp"

namespace huffstream::archives {

/// Bytes that are kept for later: the newest in memory, and beyond a few MiB the rest in a nameless
/// file in TMPDIR. Failures are `errc::io`.
class spool {
public:
    [[nodiscard]] std::uint64_t size() const noexcept { return spilled_ + memory_.size(); }

    void add(byte_view bytes);
    void clear() noexcept;

    /// As a `positioned_source`.
    [[nodiscard]] std::size_t read(std::uint64_t position, std::span<std::byte> out) const;

private:
    void spill(byte_view bytes);

    std::unique_ptr<descriptor> file_;
    std::uint64_t spilled_ = 0;
    std::vector<std::uint8_t> memory_;
};

}  // namespace huffstream::archives
