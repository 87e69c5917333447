#include <cmath>

#include <huffstream/code.hpp>

namespace huffstream {

byte_counts count_bytes(std::span<const std::byte> message) noexcept {
    byte_counts counts{};
    for (const std::byte symbol : message) {
        ++counts[std::to_integer<std::size_t>(symbol)];
    }
    return counts;
}

double entropy(const byte_counts& counts) noexcept {
    double total = 0;
    for (const std::uint64_t count : counts) {
        total += static_cast<double>(count);
    }
    double bits = 0;
    for (const std::uint64_t count : counts) {
        if (count != 0) {
            const double share = static_cast<double>(count) / total;
            bits += share * std::log2(1 / share);
        }
    }
    return bits;
}

}  // namespace huffstream
