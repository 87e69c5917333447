#pragma once

// Inputs that are awkward for the line model or the match model.

#include <cstddef>
#include <string>
#include <vector>

namespace huffstream::bench {

struct sample {
    std::string name;
    std::vector<std::byte> bytes;
};

/// Seeded, each of `size` bytes.
std::vector<sample> hostile_samples(std::size_t size);

}  // namespace huffstream::bench
