// Arithmetic on values that hold digits. The decoder's function for each kind of symbol stands
// beside the encoder's test for it. All of them may touch up to 32 bytes past a value's end.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <utility>

#include "base/bytes.hpp"
#include "base/malformed.hpp"
#include "model/lines/format.hpp"
#include "model/raw_bits.hpp"

namespace huffstream::model::lines {

inline constexpr std::uint64_t eight_zeros = 0x3030303030303030;
inline constexpr std::uint32_t eight_digit_limit = 100'000'000;
/// Every number of this many digits fits in 64 bits.
inline constexpr std::size_t max_number_digits = 19;
/// Every number of this many digits is below `step_limit`.
inline constexpr std::size_t max_step_digits = 12;

constexpr bool is_digit(std::uint8_t byte) {
    return byte >= '0' && byte <= '9';
}

constexpr bool is_letter(std::uint8_t byte) {
    return (byte | 0x20U) - 'a' < 26;
}

/// How many bytes two values have in common at their start, up to `size`.
inline std::size_t common_prefix(const std::uint8_t* a, const std::uint8_t* b, std::size_t size) {
    for (std::size_t at = 0; at < size; at += 8) {
        const std::uint64_t differing = load<std::uint64_t>(a + at) ^ load<std::uint64_t>(b + at);
        if (differing != 0) {
            return std::min(size, at + static_cast<std::size_t>(std::countr_zero(differing)) / 8);
        }
    }
    return size;
}

inline std::size_t common_suffix(byte_view a, byte_view b) {
    return static_cast<std::size_t>(
        std::mismatch(a.rbegin(), a.rend(), b.rbegin(), b.rend()).first - a.rbegin());
}

// Decimal numbers

/// Returns the eight decimal digits of `number`, one to a byte, the first in the lowest. Each step
/// splits every lane in two at once. `* 10486 >> 20` divides by 100, and `* 103 >> 10` by 10.
///
///   number   12345678
///   fours    [   1234    |   5678    ]   lanes of 32 bits
///   twos     [ 12  | 34  | 56  | 78  ]   lanes of 16 bits
///   result   [1 |2 |3 |4 |5 |6 |7 |8 ]   bytes
constexpr std::uint64_t spread_digits(std::uint64_t number) {
    const std::uint64_t fours = number / 10000 | number % 10000 << 32;
    const std::uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007F0000007F;
    const std::uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    const std::uint64_t tens = (twos * 103 >> 10) & 0x000F000F000F000F;
    return tens | (twos - 10 * tens) << 8;
}

/// Writes `number` in decimal and returns its size.
inline std::size_t write_number(std::uint64_t number, std::uint8_t* to) {
    std::array<std::uint64_t, 2> lower_parts;
    std::size_t parts = 0;
    for (; number >= eight_digit_limit; number /= eight_digit_limit) {
        lower_parts[parts++] = number % eight_digit_limit;
    }
    const std::uint64_t digits = spread_digits(number);
    const auto zeros = static_cast<unsigned>(std::countr_zero(digits | std::uint64_t{1} << 56)) / 8;
    store(to, (digits | eight_zeros) >> 8 * zeros);
    std::size_t size = 8 - zeros;
    for (; parts != 0; size += 8) {
        store(to + size, spread_digits(lower_parts[--parts]) | eight_zeros);
    }
    return size;
}

/// Returns the number that `write_number` turns into `value`, if it has at most 19 digits. It takes
/// up to eight digits at once, the reverse of `spread_digits`. For "12345":
///
///   digits   [0 |0 |0 |1 |2 |3 |4 |5 ]   after the XOR, and a shift that drops what follows
///   pairs    [  0  |  1  | 23  | 45  ]
///   fours    [     1     |   2345    ]
///
/// A byte was a digit if it is now below 10: its high nibble is 0, even after adding 6.
inline std::optional<std::uint64_t> read_number(byte_view value) {
    const std::size_t size = value.size();
    if (size - 1 >= max_number_digits || (value[0] == '0' && size > 1)) {
        return std::nullopt;
    }
    std::uint64_t number = 0;
    for (std::size_t at = 0, part = (size - 1) % 8 + 1; at < size; at += part, part = 8) {
        std::uint64_t digits = (load<std::uint64_t>(value.data() + at) ^ eight_zeros)
                               << 8 * (8 - part);
        if (((digits | (digits + 0x0606060606060606)) & 0xF0F0F0F0F0F0F0F0) != 0) {
            return std::nullopt;
        }
        digits = (digits * 10 + (digits >> 8)) & 0x00FF00FF00FF00FF;
        digits = (digits * 100 + (digits >> 16)) & 0x0000FFFF0000FFFF;
        number = number * eight_digit_limit + ((digits * 10000 + (digits >> 32)) & 0xFFFFFFFF);
    }
    return number;
}

// Steps. A value's digits form one mixed-radix number: 10:59:58 up 42 is 11:00:40.

/// Whether the digit at `at` counts tens of minutes or seconds, and so runs from 0 to 5.
inline bool has_radix_six(const std::uint8_t* base, std::size_t at) {
    return at != 0 && base[at - 1] == ':' && base[at] < '6';
}

/// How many digits at the start of `value` a step down may drop: all but the last of a decimal
/// fraction's whole part, unless zeros pad it.
inline std::size_t droppable_digits(byte_view value) {
    std::size_t whole = 0;
    while (whole < value.size() && is_digit(value[whole])) {
        ++whole;
    }
    return whole != 0 && whole < value.size() && value[whole] == '.' && value[0] != '0' ? whole - 1
                                                                                        : 0;
}

/// Adds `amount` to the copy of `base` at `to`, or takes it away, and returns what is left over.
template <bool Up>
std::uint64_t add_mixed_radix(byte_view base, std::uint64_t amount, std::uint8_t* to) {
    for (std::size_t at = base.size(); amount != 0 && at-- != 0;) {
        const unsigned digit = base[at] - unsigned{'0'};
        if (digit > 9) {
            continue;
        }
        const bool six = has_radix_six(base.data(), at);
        const unsigned top = six ? 5 : 9;
        // Subtracting is adding to the digits' complements: 52 - 7 = 99 - (47 + 7).
        const std::uint64_t sum = amount + (Up ? digit : top - digit);
        amount = six ? sum / 6 : sum / 10;
        const std::uint64_t shown = sum - amount * (top + 1);
        to[at] = static_cast<std::uint8_t>('0' + (Up ? shown : top - shown));
    }
    return amount;
}

/// Moves the copy of `base` at `to` up by `amount`, and returns its new size.
inline std::size_t step_up(byte_view base, std::uint64_t amount, std::uint8_t* to) {
    const std::uint64_t carry = add_mixed_radix<true>(base, amount, to);
    if (carry == 0) [[likely]] {
        return base.size();
    }
    std::array<std::uint8_t, 32> front;
    const std::size_t added = write_number(carry, front.data());
    if (added + base.size() > max_value_size) {
        throw malformed("a value is too long");
    }
    std::memmove(to + added, to, base.size());
    std::memcpy(to, front.data(), added);
    return added + base.size();
}

/// Moves the copy of `base` at `to` down by `amount`, and returns its new size.
inline std::size_t step_down(byte_view base, std::uint64_t amount, std::uint8_t* to) {
    if (add_mixed_radix<false>(base, amount, to) != 0) {
        throw malformed("a value steps below zero");
    }
    if (to[0] != '0' || base[0] == '0') [[likely]] {
        return base.size();
    }
    const std::size_t droppable = droppable_digits(base);
    std::size_t dropped = 0;
    while (dropped < droppable && to[dropped] == '0') {
        ++dropped;
    }
    std::memmove(to, to + dropped, base.size() - dropped);
    return base.size() - dropped;
}

[[gnu::noinline]] inline std::size_t take_resizing_step(byte_view base, std::int64_t step,
                                                        std::uint8_t* to) {
    return step > 0 ? step_up(base, static_cast<std::uint64_t>(step), to)
                    : step_down(base, static_cast<std::uint64_t>(-step), to);
}

/// `step_up` or `step_down`, without a branch on which: many columns go either way at random.
[[gnu::always_inline]] inline std::size_t take_step(byte_view base, std::int64_t step,
                                                    std::uint8_t* to) {
    const auto down = static_cast<std::uint64_t>(step >> 63);
    std::uint64_t amount = (static_cast<std::uint64_t>(step) ^ down) - down;
    const auto move = [&](std::uint64_t digit, std::uint64_t radix) {
        // Going down, this takes the complement: ~digit + radix is radix - 1 - digit.
        const auto facing = [&](std::uint64_t each) { return (each ^ down) + (down & radix); };
        const std::uint64_t sum = amount + facing(digit);
        amount = sum / radix;
        return static_cast<std::uint8_t>('0' + facing(sum - amount * radix));
    };
    for (std::size_t at = base.size(); at-- != 0;) {
        const unsigned digit = base[at] - unsigned{'0'};
        if (digit > 9) {
            continue;
        }
        to[at] = has_radix_six(base.data(), at) ? move(digit, 6) : move(digit, 10);
        if (amount == 0) {
            if (to[0] == '0' && base[0] != '0') {
                break;
            }
            return base.size();
        }
    }
    return take_resizing_step(base, step, to);
}

/// This is beyond any step that a symbol holds, and far from overflow.
inline constexpr std::int64_t step_limit = std::int64_t{1} << 44;

/// Reads the digits that the longer of two values has in front of the other's. 0 if they are none.
inline std::int64_t extra_digits(byte_view longer, std::size_t count) {
    const auto number = count <= max_step_digits ? read_number(longer.first(count)) : std::nullopt;
    return static_cast<std::int64_t>(number.value_or(0));
}

/// The step that leads from `base` to `value`, which differ, or 0 if there is none.
inline std::int64_t step_between(byte_view base, byte_view value) {
    const std::size_t size = std::min(base.size(), value.size());
    if (size == 0) {
        return 0;
    }
    const std::size_t dropped = base.size() - size;
    const std::size_t added = value.size() - size;
    std::int64_t step = 0;
    std::size_t at = 0;
    if (dropped + added == 0) {
        at = common_prefix(base.data(), value.data(), size);
    } else if (added != 0) {
        step = extra_digits(value, added);
    } else if (dropped <= droppable_digits(base)) {
        step = -extra_digits(base, dropped);
    }
    const bool resized = dropped + added != 0;
    if (resized && step == 0) {
        return 0;
    }
    if (value[0] == '0' && dropped < droppable_digits(base)) {
        return 0;  // The decoder would drop that zero.
    }
    for (; at < size; ++at) {
        const std::uint8_t from = base[dropped + at];
        const std::uint8_t to = value[added + at];
        if (is_digit(from)) {
            const int radix = has_radix_six(base.data(), dropped + at) ? 6 : 10;
            step = step * radix + (to - from);
            if (to < '0' || to >= '0' + radix || step > step_limit || step < -step_limit) {
                return 0;
            }
        } else if (from != to) {
            return 0;
        }
    }
    return step;
}

// Hexadecimal digits, replaced by raw bits

struct hex_alphabet {
    static constexpr std::uint8_t none = 16;

    explicit constexpr hex_alphabet(std::uint8_t ten) {
        number.fill(none);
        for (std::uint8_t i = 0; i < 16; ++i) {
            digit[i] = static_cast<std::uint8_t>(i < 10 ? '0' + i : ten + i - 10);
            number[digit[i]] = i;
        }
    }

    std::array<std::uint8_t, 16> digit{};
    std::array<std::uint8_t, 256> number{};
};

inline constexpr hex_alphabet lower_case{'a'};
inline constexpr hex_alphabet upper_case{'A'};

/// The most digits that the `span`th hexadecimal symbol of a case replaces.
constexpr std::size_t hex_digit_limit(unsigned span) {
    return span == 0 ? max_value_size : 2 * span;
}

/// Replaces the last digits, at most `limit`, of the copy of `base` at `to`.
inline void read_hex(const hex_alphabet& hex, byte_view base, std::size_t limit, bit_reader& bits,
                     std::uint8_t* to) {
    for (std::size_t at = base.size(); limit != 0 && at-- != 0;) {
        if (hex.number[base[at]] != hex_alphabet::none) {
            to[at] = hex.digit[bits.read(4)];
            --limit;
        }
    }
}

/// Writes the bits that `read_hex` needs for `value`, and returns how many.
inline unsigned write_hex(const hex_alphabet& hex, byte_view value, std::size_t limit,
                          bit_writer& bits) {
    unsigned written = 0;
    std::uint64_t pending = 0;
    for (std::size_t at = value.size(); limit != 0 && at-- != 0;) {
        if (const std::uint64_t number = hex.number[value[at]]; number != hex_alphabet::none) {
            pending |= number << written % 32;
            written += 4;
            --limit;
            if (written % 32 == 0) {
                bits.write(std::exchange(pending, 0), 32);
            }
        }
    }
    bits.write(pending, written % 32);
    return written;
}

/// How many of its last digits must be replaced to make `base` into a `value` of the same size.
/// 0 if that cannot do it.
inline unsigned hex_digits_between(const hex_alphabet& hex, byte_view base, byte_view value) {
    unsigned count = 0;
    for (std::size_t at = common_prefix(base.data(), value.data(), base.size()); at < base.size();
         ++at) {
        if ((hex.number[base[at]] | hex.number[value[at]]) < hex_alphabet::none) {
            ++count;
        } else if (base[at] != value[at]) {
            return 0;
        }
    }
    return count;
}

}  // namespace huffstream::model::lines
