#pragma once

#include <cstddef>
#include <cstdint>

#include "base/bytes.hpp"

namespace huffstream::frame {

/// XORs `from` with the repeated `key`, which keeps an archive inside a payload from looking like
/// frames. Doing it twice undoes it. `to` may be `from`.
inline void apply_mask(byte_view from, std::uint64_t key, std::uint8_t* to) noexcept {
    std::size_t done = 0;
    for (; done + sizeof key <= from.size(); done += sizeof key) {
        store(to + done, load<std::uint64_t>(&from[done]) ^ key);
    }
    for (; done < from.size(); ++done, key >>= 8) {
        to[done] = static_cast<std::uint8_t>(from[done] ^ key);
    }
}

}  // namespace huffstream::frame
