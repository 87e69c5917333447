#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include <huffstream/error.hpp>

#include "archive/input.hpp"
#include "archive/segment.hpp"
#include "archive/summary.hpp"
#include "stream/ledger.hpp"

namespace huffstream::archives {

/// A coarse map of a file.
struct layout {
    /// In order. The last one holds no frames, and marks the end of the one before.
    std::vector<segment> segments;
    summary totals;
    /// The stream that is unfinished at the end.
    stream::ledger account;
    /// The damage at which the map stops. With one, the totals are of no use.
    std::optional<error> fault;

    [[nodiscard]] const mark& end() const noexcept { return segments.back().start; }

    void throw_fault() const {
        if (fault) {
            throw error(*fault);
        }
    }
};

/// Maps a finished archive from its end, through end and index frames. Gives nothing if it is not
/// finished, or if anything about them is amiss.
std::optional<layout> map_backward(const input& file);

/// `map_backward`, or failing that, a map from all the headers. Damage to the first is thrown.
layout map_file(const input& file);

}  // namespace huffstream::archives
