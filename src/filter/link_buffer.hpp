#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <streambuf>

namespace huffstream::filter {

/// Looks after the put area of the next link in a chain, which mishandles short writes.
///
/// When its device takes only part, Boost's link moves `pbase` up to the rest. If that happens
/// again, it counts from the start of its buffer and so repeats bytes. Its flush also reports
/// success with the rest still waiting. No one call makes two short writes, so moving the rest
/// down after each call keeps the output right.
///
/// Only a put area that behaves like Boost's is ever changed. Any other is `is_unknown`.
class link_buffer {
public:
    /// Call before writing `bytes`, which are not empty. To learn what kind a new link is, it is
    /// offered the first of them. Returns how many it took.
    std::size_t attach(std::streambuf* link, std::span<const std::byte> bytes);

    /// Call before flushing.
    void attach(std::streambuf* link) noexcept;

    /// Call after writing or flushing. Returns how many bytes wait in the buffer. If the device
    /// has claimed an impossible count, that is `errc::io`.
    std::ptrdiff_t compact();

    /// Drops the waiting bytes, which Boost would otherwise try to write again as it closes.
    void discard();

    /// Whether the link has a buffer of another design, which may or may not survive a short write.
    [[nodiscard]] bool is_unknown() const noexcept { return kind_ == kind::unknown; }

private:
    /// `direct` is no link, a link without a buffer, or one whose put area is the device itself.
    enum class kind : std::uint8_t { direct, buffered, unknown };

    std::streambuf* link_ = nullptr;
    kind kind_ = kind::direct;
    /// The bounds of the buffer.
    char* start_ = nullptr;
    char* end_ = nullptr;
};

}  // namespace huffstream::filter
