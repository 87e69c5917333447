#pragma once

// What the parsers find and the segments store.

#include <cstddef>
#include <cstdint>

namespace huffstream::model {

/// A run of literals, then a match of `length` bytes that starts `offset` bytes back.
struct copy {
    std::uint32_t literals;
    std::uint32_t length;
    std::uint32_t offset;
};

inline constexpr std::uint32_t min_match_length = 2;

/// The three offsets used last, newest first. An offset is stored as a number: its place in this
/// list, or else `count - 1` plus the offset itself.
struct recent_offsets {
    static constexpr std::uint32_t count = 3;

    std::uint32_t first = 1;
    std::uint32_t second = 2;
    std::uint32_t third = 4;

    [[nodiscard]] std::uint32_t number_of(std::uint32_t offset) const {
        std::uint32_t number = offset + (count - 1);
        number = offset == third ? 2 : number;
        number = offset == second ? 1 : number;
        return offset == first ? 0 : number;
    }

    [[nodiscard]] std::uint32_t offset_of(std::uint32_t number) const {
        std::uint32_t offset = number - (count - 1);
        offset = number == 2 ? third : offset;
        offset = number == 1 ? second : offset;
        return number == 0 ? first : offset;
    }

    /// Moves `offset`, stored as `number`, to the front.
    void use(std::uint32_t number, std::uint32_t offset) {
        third = number >= 2 ? second : third;
        second = number >= 1 ? first : second;
        first = offset;
    }
};

}  // namespace huffstream::model
