#include "archive/list.hpp"

#include "archive/layout.hpp"
#include "archive/walker.hpp"

namespace huffstream::archives {

summary list(const input& from) {
    if (from.seekable()) {
        if (const auto map = map_backward(from)) {
            return map->totals;
        }
    }
    return list_frames(from, [](const frame_info&) {});
}

summary list_frames(const input& from, const std::function<void(const frame_info&)>& visit) {
    walker frames(from);
    while (frames.next()) {
        if (frames.fields().is_listed()) {
            visit(frames.at().describe(frames.fields()));
        }
    }
    return frames.totals();
}

}  // namespace huffstream::archives
