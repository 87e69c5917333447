#pragma once

// Samples of a block, on which models and their settings are compared.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/bytes.hpp"

namespace huffstream::model {

struct sample {
    byte_view bytes;
    /// Where in the block it starts.
    std::size_t offset;
};

/// Up to `size` bytes that end at `end` if they can, and start at the start of a line.
sample sample_before(byte_view block, std::size_t end, std::size_t size);

/// Up to `size` bytes, in slices of whole lines from all over `block`, which may join unlike parts.
/// The result may lie in `memory`.
sample spread_sample(byte_view block, std::size_t size, std::vector<std::uint8_t>& memory);

}  // namespace huffstream::model
