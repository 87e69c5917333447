#include "archive/layout.hpp"

#include <utility>

#include "archive/walker.hpp"

namespace huffstream::archives {
namespace {

layout map_forward(const input& file) {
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

layout map_either_way(const input& file) {
    auto indexed = map_backward(file);
    return indexed ? std::move(*indexed) : map_forward(file);
}

}  // namespace

layout map_file(const input& file) {
    // A writer that restarts cuts the torn last frame, perhaps between two of our reads. So a fault
    // in a file whose size has changed deserves a second look.
    const std::uint64_t size = file.size();
    try {
        layout map = map_either_way(file);
        if (!map.fault || file.size() == size) {
            return map;
        }
    } catch (const error&) {
        if (file.size() == size) {
            throw;
        }
    }
    return map_either_way(file);
}

}  // namespace huffstream::archives
