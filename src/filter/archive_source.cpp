#include <algorithm>

#include <huffstream/archive.hpp>
#include <huffstream/detail/filter_core.hpp>

namespace huffstream::detail {

std::size_t read_intact(const archive& contents, std::uint64_t offset, std::span<char> out) {
    std::size_t filled = 0;
    try {
        contents.read_bytes(offset, offset + out.size(), [&](std::span<const std::byte> block) {
            std::ranges::copy(block, std::as_writable_bytes(out).subspan(filled).begin());
            filled += block.size();
        });
    } catch (const error&) {
        // Boost reads ahead, so the caller may never want the faulty part. If it does, the next
        // read meets the fault again.
        if (filled == 0) {
            throw;
        }
    }
    return filled;
}

}  // namespace huffstream::detail
