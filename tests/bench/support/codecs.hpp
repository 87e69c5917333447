#pragma once

// Our levels and the general-purpose peers behind one face.

#include <cstddef>
#include <functional>
#include <span>
#include <string>

namespace huffstream::bench {

struct codec {
    /// Turns the first span into the start of the second, and returns the size written.
    using step = std::function<std::size_t(std::span<const std::byte>, std::span<std::byte>)>;

    std::string name;
    step compress;
    step decompress;
};

/// `name` is a family and a level: huffstream-6, release-6, zstd-19, gzip-6, lz4-1 or xz-6.
codec make_codec(const std::string& name);

}  // namespace huffstream::bench
