#pragma once

#include <huffstream/platform/signals.hpp>

namespace huffstream::cli {

namespace signals = platform::signals;

}  // namespace huffstream::cli
