#pragma once

#include <cstdint>
#include <functional>

#include <huffstream/extract.hpp>

namespace huffstream {

struct read_options::fields {
    selection wanted;
    unsigned threads = 1;
    bool allows_unfinished = false;
    /// Empty unless the source is followed.
    std::function<bool()> wait;
    std::function<void(std::uint64_t)> on_progress;

    void report(std::uint64_t position) const {
        if (on_progress) {
            on_progress(position);
        }
    }

    /// Throws for a part of what has no final size.
    void check_suits(const byte_source& from) const;
};

}  // namespace huffstream
