#pragma once

#include <huffstream/platform/file.hpp>

namespace huffstream {

using platform::descriptor;

}  // namespace huffstream
