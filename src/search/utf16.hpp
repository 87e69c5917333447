#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace huffstream::searching {

/// Turns UTF-16 into UTF-8, in pieces that may end anywhere. What is not valid becomes U+FFFD.
class utf16_converter {
public:
    /// Nothing unless these two bytes are a byte-order mark.
    static std::optional<utf16_converter> after_mark(std::uint8_t first, std::uint8_t second);

    /// `offset` is that of the piece in the contents, which tells after a gap where a unit starts.
    /// The results last until the next call.
    std::string_view convert(std::string_view piece, std::uint64_t offset);

    /// What is left at the end or at a gap.
    std::string_view finish();

private:
    explicit utf16_converter(bool big_endian) noexcept : big_endian_(big_endian) {}

    void add_unit(char32_t unit);
    void add_character(char32_t character);

    bool big_endian_;
    std::optional<std::uint8_t> first_byte_;
    /// 0 unless the last unit was a high surrogate.
    char32_t high_surrogate_ = 0;
    std::string converted_;
};

}  // namespace huffstream::searching
