// How the line decoder copies text and values.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "base/bytes.hpp"

namespace huffstream::model::lines {

enum class copying : std::uint8_t {
    exact,   ///< Touches no byte past the end.
    narrow,  ///< In vectors of 16 bytes, which every processor has.
    wide,    ///< In vectors of 32 bytes.
};

/// How far past the end the other ways may read and write.
inline constexpr std::size_t copy_margin = 64;

/// Copies in steps of `Step` bytes, so that most sizes take one. The source may end at `to`,
/// because only the bytes past its end are then overwritten.
template <copying How, std::size_t Step>
[[gnu::always_inline]] inline void copy_in_steps(byte_view from, std::uint8_t* to) {
    static_assert(Step <= copy_margin);
    if constexpr (How == copying::exact) {
        copy_bytes(from, to);
    } else {
        std::size_t done = 0;
        do {
            if constexpr (How == copying::wide) {
                using vector = std::uint8_t __attribute__((vector_size(32)));
                for (std::size_t at = 0; at < Step; at += sizeof(vector)) {
                    vector bytes;
                    std::memcpy(&bytes, from.data() + done + at, sizeof bytes);
                    std::memcpy(to + done + at, &bytes, sizeof bytes);
                }
            } else {
                for (std::size_t at = 0; at < Step; at += 16) {
                    std::memmove(to + done + at, from.data() + done + at, 16);
                }
            }
            done += Step;
        } while (done < from.size());
    }
}

template <copying How>
[[gnu::always_inline]] inline void copy_text(byte_view text, std::uint8_t* to) {
    copy_in_steps<How, How == copying::wide ? 64 : 32>(text, to);
}

/// Returns `value`.
template <copying How>
[[gnu::always_inline]] inline byte_view copy_value(byte_view value, std::uint8_t* to) {
    copy_in_steps<How, 32>(value, to);
    return value;
}

}  // namespace huffstream::model::lines
