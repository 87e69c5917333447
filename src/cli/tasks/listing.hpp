#pragma once

#include <memory>

#include "io/input.hpp"
#include "options/options.hpp"

namespace huffstream::cli {

/// `-l`: one table, or one JSON array, for all of the archives, on standard output.
class listing {
public:
    explicit listing(const options& settings);
    ~listing();

    void add(const input& archive);
    /// Call it even if some archives failed.
    void finish();

    class layout;

private:
    std::unique_ptr<layout> layout_;
    bool with_frames_;
    bool with_times_;
};

}  // namespace huffstream::cli
