#include "archive/layout.hpp"

#include <utility>

#include "archive/walker.hpp"

namespace huffstream::archives {

layout map_file(const input& file) {
    if (auto indexed = map_backward(file)) {
        return std::move(*indexed);
    }
    layout map;
    walker frames(file);
    try {
        for (std::size_t headers = 0; frames.next(); ++headers) {
            if (headers % segment_headers == 0) {
                map.segments.push_back({frames.at()});
            }
        }
    } catch (const error& fault) {
        if (map.segments.empty()) {
            throw;
        }
        map.fault = fault;
    }
    map.segments.push_back({frames.at()});
    map.totals = frames.totals();
    map.account = frames.account();
    return map;
}

}  // namespace huffstream::archives
