#include "archive/summary.hpp"

#include "frame/header.hpp"

namespace huffstream::archives {

error summary::truncation() const {
    return frame::truncated(archive_size,
                            end == ending::torn ? "inside a frame" : "before its end frame");
}

}  // namespace huffstream::archives
