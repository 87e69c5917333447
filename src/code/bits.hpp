#pragma once

#include <cstddef>
#include <cstdint>

#include <huffstream/code.hpp>

namespace huffstream {

/// Throws `errc::invalid_argument` unless the sequence has the bytes that its size needs.
void check_size(const bit_sequence& bits);

inline unsigned bit_at(const bit_sequence& bits, std::uint64_t place) noexcept {
    return std::to_integer<unsigned>(bits.bytes[place / 8] >> (7 - place % 8)) & 1U;
}

inline void append_bit(bit_sequence& bits, bool one) {
    if (bits.size % 8 == 0) {
        bits.bytes.emplace_back();
    }
    bits.bytes.back() |= static_cast<std::byte>(one) << (7 - bits.size % 8);
    ++bits.size;
}

}  // namespace huffstream
