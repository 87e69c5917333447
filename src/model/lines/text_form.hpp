// What a few probes tell of a block's text.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "base/bytes.hpp"

namespace huffstream::model::lines {

/// Where the characters are: in every byte, or in UTF-16 in every other one, between zeros.
enum class characters : std::uint8_t { bytes, at_even_bytes, at_odd_bytes };

struct text_form {
    characters units = characters::bytes;
    /// Whether lines start with dates such as "Mon Nov 21", which would multiply the templates.
    bool has_dates_in_words = false;

    [[nodiscard]] std::size_t unit_size() const { return units == characters::bytes ? 1 : 2; }
    /// The form of a part of the text that starts at `offset`.
    [[nodiscard]] text_form from(std::size_t offset) const;
};

/// Such a date starts at most this many characters into its line.
inline constexpr unsigned max_date_indent = 16;
inline constexpr std::size_t min_probed_size = 128;

/// Nothing if `block`, of `min_probed_size` bytes or more, does not look like text.
std::optional<text_form> form_of(byte_view block);

}  // namespace huffstream::model::lines
