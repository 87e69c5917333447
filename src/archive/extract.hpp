#pragma once

// Printing a part of an archive, from a file or a pipe.

#include <cstdint>
#include <functional>
#include <optional>
#include <variant>

#include <huffstream/archive.hpp>

#include "archive/input.hpp"
#include "archive/summary.hpp"

namespace huffstream::archives {

/// Counted from 0, without `end`.
struct byte_range {
    std::uint64_t begin = 0;
    std::uint64_t end = to_end;
};

/// Counted from 1, with `last`.
struct line_range {
    std::uint64_t first = 1;
    std::uint64_t last = to_end;
};

/// From a pipe, the frames that may be needed wait in memory, or above a few MiB in a nameless
/// file in TMPDIR.
struct last_lines {
    std::uint64_t count = 0;
};

/// One of `count` near-equal shares in whole lines, counted from 1. A pipe cannot serve it.
struct share {
    std::uint64_t number = 1;
    std::uint64_t count = 1;
};

using selection = std::variant<byte_range, line_range, last_lines, share>;

/// Gives `output` the selected bytes, decoding only the frames that hold them. Damage in the way
/// is thrown after a true prefix; a selection that makes no sense is `errc::invalid_argument`.
///
/// If the answer depends on where the archive stops, it returns the summary. Unless that says
/// `finished`, the answer covers only the whole frames so far, and the caller must say so.
[[nodiscard]] std::optional<summary> extract(const input& from, const selection& wanted,
                                             const sink& output);

/// `extract`, and then whatever is added to the file, until a range is complete or `wait` returns
/// false. `wait` is called whenever there is nothing new, and should sleep a little. A writer may
/// finish, die and start again meanwhile; a file that loses whole frames is `errc::io`.
///
/// A pipe is read to its end, as by `extract`, and only then is there a summary. A share cannot be
/// followed.
[[nodiscard]] std::optional<summary> follow(const input& from, const selection& wanted,
                                            const sink& output, const std::function<bool()>& wait);

}  // namespace huffstream::archives
