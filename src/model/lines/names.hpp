// Lists of names: which template each piece has, and which column each slot has. Names are the
// numbers from 0 up, in order of first use.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/bytes.hpp"
#include "model/raw_bits.hpp"

namespace huffstream::model::lines {

/// Names below this have a symbol of their own.
inline constexpr std::size_t direct_names = 224;

class name_coder {
public:
    /// Turns `names` into as many `symbols`, and raw bits. Only names below `direct_limit` use
    /// their own symbol, which pays for those that are used often.
    void write(std::span<const std::uint16_t> names, std::size_t name_count,
               std::size_t direct_limit, byte_span symbols, bit_writer& bits);

    /// Turns `symbols` into as many `names`, all below `limit`, and returns how many are distinct.
    std::size_t read(byte_view symbols, bit_reader& bits, std::size_t limit,
                     std::span<std::uint16_t> names);

private:
    /// The two latest distinct names that came after a name.
    class followers {
    public:
        /// Returns the latest for `age` 0, and the earlier for 1.
        [[nodiscard]] std::size_t at(std::size_t age) const { return pair_ >> 16 * age & 0xFFFF; }

        /// Shifts `name` in, unless it is the latest already: noting 7 turns (5, 3) into (7, 5).
        void note(std::uint16_t name) { pair_ = name == at(0) ? pair_ : pair_ << 16 | name; }

    private:
        std::uint32_t pair_ = 0;
    };

    std::vector<followers> followers_;
};

}  // namespace huffstream::model::lines
