#pragma once

#include <cstddef>
#include <streambuf>

namespace huffstream::filter {

/// Watches the buffer of the next link in a chain, which mishandles a device that takes only part.
///
/// The link moves its buffer's start up to the rest. If that happens again, it counts from the old
/// start and so repeats bytes; and its flush reports success with the rest still waiting. No one
/// call makes it happen twice, so moving the rest down after each call keeps the output right.
class link_buffer {
public:
    /// Call before writing or flushing. Null, or a link without a buffer, needs no watching.
    void attach(std::streambuf* link);

    /// Call after writing or flushing. Returns how many bytes wait in the buffer.
    std::ptrdiff_t mend();

private:
    std::streambuf* link_ = nullptr;
    char* start_ = nullptr;
};

}  // namespace huffstream::filter
