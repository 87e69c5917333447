#pragma once

#include <cstdint>

#include "base/bytes.hpp"
#include "kernels/kernel.hpp"

namespace huffstream::frame {

/// XXH3 of a header or other short bytes, for which the choice of kernel does not pay.
inline std::uint64_t checksum(byte_view bytes) noexcept {
    return kernels::portable.checksum(bytes.data(), bytes.size());
}

}  // namespace huffstream::frame
