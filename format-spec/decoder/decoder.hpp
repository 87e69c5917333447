#pragma once

// A second decoder, written from the specification alone. It is slow on purpose: one file for each
// page, one bit at a time, one `require` for each rule.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

namespace spec {

using number = std::uint64_t;
using bytes = std::vector<std::uint8_t>;
using view = std::span<const std::uint8_t>;

/// Thrown for input that must be refused.
struct refusal {
    std::string_view error;  ///< "damaged", "truncated", "not-an-archive" or "too-new".
    std::string_view rule;   ///< The rule that was broken.
    number offset = 0;       ///< Where, in the archive.
};

inline void require(bool kept, std::string_view rule, std::string_view error = "damaged") {
    if (!kept) {
        throw refusal{error, rule};
    }
}

/// Reads bytes and bits from a payload.
class reader {
public:
    explicit reader(view data) : data_(data) {}

    /// A number of `width` bits, where bits fill each byte from its lowest up.
    number bits(number width) {
        number value = 0;
        for (number i = 0; i < width; ++i) {
            value |= bit(false) << i;
        }
        return value;
    }

    /// One bit, where bits fill each byte from its highest down if `from_top`.
    number bit(bool from_top) {
        require(next_ / 8 < data_.size(), "a payload holds all its parts");
        const number place = from_top ? 7 - next_ % 8 : next_ % 8;
        return (number{data_[next_++ / 8]} >> place) & 1;
    }

    /// Passes over the rest of the byte.
    void align(bool from_top = false) {
        while (next_ % 8 != 0) {
            require(bit(from_top) == 0, "padding bits are zero");
        }
    }

    [[nodiscard]] number bytes_read() const { return next_ / 8; }

private:
    view data_;
    number next_ = 0;
};

// README.md

/// Gives `output` each block of `archive` once it is verified.
void decode_archive(view archive, const std::function<void(view)>& output);

// huffman.md

/// A node of the tree of groups: a group if it has symbols, otherwise an inner node.
struct node {
    std::vector<node> children;
    bytes symbols;
    number width = 0;
};

node read_table(reader& in);
bytes read_coded_sequence(reader& in, number count);

// sequences.md

struct binning {
    number direct_bits;  // D
    number step_bits;    // S
    number range_bits;   // R
};

number read_varint(reader& in);
number read_number(reader& in, number symbol, binning bins);
bytes read_sequence(reader& in, number count);

// matches.md and lines.md

bytes read_matches(reader& in, number size);
/// Returns at most `size` bytes.
bytes read_lines(reader& in, number size);

}  // namespace spec
