#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stamps/stamp.hpp"

namespace huffstream::times {

/// A format for strptime, with `%f` for a second's fraction.
class given_format {
public:
    /// Throws `errc::invalid_argument`.
    explicit given_format(std::string_view pattern);

    /// The first match that starts a word or a number near the line's start.
    [[nodiscard]] std::optional<stamps::stamp> find_in(std::string_view line) const;

private:
    /// Text for strptime, and then a conversion that C libraries lack or disagree on, or else 0.
    struct piece {
        std::string text;
        char own = 0;
    };

    [[nodiscard]] std::optional<stamps::stamp> match(const char* text) const;

    std::vector<piece> pieces_;
    stamps::origin origin_ = stamps::origin::midnight;
};

}  // namespace huffstream::times
