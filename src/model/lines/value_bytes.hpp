// Compares and hashes the values of a block that is being encoded.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "base/bytes.hpp"
#include "model/lines/format.hpp"

namespace huffstream::model::lines {

/// Gives a block's values so that each may be read `overread` bytes past its end.
class value_bytes {
public:
    static constexpr std::size_t overread = 32;

    void assign(byte_view block) {
        block_ = block.data();
        tail_start_ = block.size() - std::min(block.size(), max_value_size + overread);
        copy_bytes(block.subspan(tail_start_), tail_.data());
    }

    [[nodiscard]] byte_view operator()(value_ref value) const {
        const std::size_t at = position_of(value);
        if (at >= tail_start_) [[unlikely]] {
            return {from_tail(at), size_of(value)};
        }
        return {block_ + at, size_of(value)};
    }

private:
    [[gnu::noinline, gnu::pure]] const std::uint8_t* from_tail(std::size_t at) const {
        return tail_.data() + (at - tail_start_);
    }

    // Values that start from `tail_start_` on are read from a padded copy of the block's end.
    const std::uint8_t* block_ = nullptr;
    std::size_t tail_start_ = 0;
    std::array<std::uint8_t, 2 * (max_value_size + overread)> tail_{};
};

/// For each size up to 16, the bits of two words that belong to the value.
inline constexpr auto head_masks = [] {
    std::array<std::array<std::uint64_t, 2>, 17> masks{};
    for (std::size_t size = 1; size <= 16; ++size) {
        masks[size] = masks[size - 1];
        masks[size][(size - 1) / 8] |= std::uint64_t{0xFF} << 8 * ((size - 1) % 8);
    }
    return masks;
}();

/// Compares two values of one size, over 16, apart from their first 16 bytes.
[[gnu::always_inline]] inline bool equal_ends(byte_view a, byte_view b) {
    const auto differing = [&](std::size_t at) {
        return load<std::uint64_t>(a.data() + at) ^ load<std::uint64_t>(b.data() + at);
    };
    std::uint64_t difference = differing(b.size() - 16) | differing(b.size() - 8);
    for (std::size_t at = 16; at + 16 < b.size(); at += 16) {
        difference |= differing(at) | differing(at + 8);
    }
    return difference == 0;
}

inline bool equal_values(byte_view a, byte_view b) {
    const auto& masks = head_masks[std::min<std::size_t>(b.size(), 16)];
    const auto differing = [&](std::size_t at) {
        return load<std::uint64_t>(a.data() + at) ^ load<std::uint64_t>(b.data() + at);
    };
    return ((a.size() ^ b.size()) | (differing(0) & masks[0]) | (differing(8) & masks[1])) == 0 &&
           (b.size() <= 16 || equal_ends(a, b));
}

/// Goes through a column's values, with the first 16 bytes of the latest at hand.
class column_cursor {
public:
    explicit column_cursor(std::uint32_t first_place) : next_place_(first_place) {}

    /// The next value's place in arrays that hold the values column by column.
    std::uint32_t take_place() { return next_place_++; }

    /// Takes `value` in its place, and returns whether that differs.
    [[gnu::always_inline]] bool change_to(byte_view value) {
        const auto& masks = head_masks[std::min<std::size_t>(value.size(), 16)];
        const std::uint64_t first = load<std::uint64_t>(value.data()) & masks[0];
        const std::uint64_t second = load<std::uint64_t>(value.data() + 8) & masks[1];
        std::uint64_t difference =
            (first ^ head_[0]) | (second ^ head_[1]) | (value.size() ^ size_);
        head_ = {first, second};
        size_ = static_cast<std::uint32_t>(value.size());
        if (value.size() > 16) {
            const byte_view earlier(std::exchange(bytes_, value.data()), value.size());
            difference = difference != 0 || !equal_ends(earlier, value) ? 1 : 0;
        }
        return difference != 0;
    }

private:
    std::array<std::uint64_t, 2> head_{};
    /// Set only for a value of over 16 bytes.
    const std::uint8_t* bytes_ = nullptr;
    std::uint32_t size_ = 0;
    std::uint32_t next_place_;
};

inline std::uint64_t hash_of(byte_view value) {
    const auto word = [&value](std::size_t at) { return load<std::uint64_t>(value.data() + at); };
    const auto& masks = head_masks[std::min<std::size_t>(value.size(), 16)];
    std::uint64_t hash = (word(0) & masks[0]) * hash_factor + (word(8) & masks[1]);
    for (std::size_t done = 16; done < value.size(); done += 16) {
        const std::size_t at = std::min(done, value.size() - 16);
        hash = (std::rotl(hash, 29) ^ word(at)) * hash_factor + word(at + 8);
    }
    return (hash ^ hash >> 32) * hash_factor;
}

}  // namespace huffstream::model::lines
