#pragma once

// What the sequence writer and reader share: format-spec/sequences.md.

#include <cstddef>
#include <cstdint>

#include "model/binning.hpp"

namespace huffstream::model {

/// A section starts with a varint, its head: the form in the low bits, and an argument above them.
enum class form : std::uint8_t {
    packed,       ///< The argument is how many of a symbol's top bits are left out.
    run,          ///< The argument is the only symbol.
    sparse,       ///< The argument is the usual symbol.
    tree_order,   ///< No argument.
    plain_order,  ///< No argument.
    cut,          ///< The argument is the size of the next section, which is not the last.
};

inline constexpr unsigned form_bits = 3;

constexpr std::size_t head_of(form kind, std::size_t argument = 0) {
    return argument << form_bits | static_cast<std::size_t>(kind);
}

inline constexpr unsigned section_size_bits = 18;
inline constexpr std::size_t max_section_size = std::size_t{1} << section_size_bits;

/// For the number of usual symbols before each exception in a sparse section.
inline constexpr binning gap_binning(2, 0, section_size_bits);

}  // namespace huffstream::model
