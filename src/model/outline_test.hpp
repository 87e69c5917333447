#pragma once

#include <functional>

namespace huffstream::model {

namespace lines {
class parsed_payload;
}

/// Tells from the outline of a line model payload whether its block is worth putting together.
using outline_test = std::function<bool(const lines::parsed_payload& outline)>;

}  // namespace huffstream::model
