#pragma once

// Shared by the tests of sequences and of the match model.

#include <cstdint>
#include <string>
#include <vector>

#include "base/bytes.hpp"
#include "base/malformed.hpp"
#include "support/samples.hpp"

namespace huffstream::test {

using numbers = std::vector<std::uint8_t>;

inline numbers to_numbers(const bytes& data) {
    const byte_view view = as_numbers(data);
    return {view.begin(), view.end()};
}

/// Why `action` finds its payload malformed, or "accepted".
template <class Action>
std::string refusal_of(Action&& action) {
    try {
        action();
    } catch (const malformed& thrown) {
        return thrown.what();
    }
    return "accepted";
}

/// `payload` with one to three bytes replaced.
inline numbers damaged(numbers payload, random_source& random) {
    for (std::size_t left = 1 + random.below(3); left != 0; --left) {
        const std::size_t at = random.below(payload.size());
        payload[at] = static_cast<std::uint8_t>(random.next());
    }
    return payload;
}

}  // namespace huffstream::test
