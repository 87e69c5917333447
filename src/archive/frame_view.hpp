#pragma once

#include <huffstream/scan.hpp>

#include "archive/content_range.hpp"
#include "stream/scan.hpp"

namespace huffstream {

struct frame_view::state {
    stream::scanned_frame& frame;
    const archives::content_range& range;
};

}  // namespace huffstream
