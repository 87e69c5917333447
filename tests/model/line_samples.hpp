#pragma once

// Seeded texts for the tests of the line model and of the choice among models.

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "model/payloads.hpp"
#include "support/samples.hpp"

namespace huffstream::test {

inline numbers numbers_of(std::string_view text) {
    return {text.begin(), text.end()};
}

inline std::string drawn(std::string_view alphabet, std::size_t size, random_source& random) {
    std::string text(size, ' ');
    for (char& each : text) {
        each = alphabet[random.below(alphabet.size())];
    }
    return text;
}

inline std::string padded(std::uint64_t number, std::size_t width) {
    const std::string digits = std::to_string(number);
    return std::string(width > digits.size() ? width - digits.size() : 0, '0') + digits;
}

/// Makes values of one kind, each of which depends on the one before, as a log's do.
class field_source {
public:
    explicit field_source(random_source& random)
        : kind_(random.below(12)),
          stride_(std::uint64_t{1} << random.below(44)),
          state_(random.next() >> random.below(64)) {}

    std::string next(random_source& random) {
        const std::uint64_t step = random.below(3) == 0 ? stride_ : random.below(stride_ + 1);
        if (random.below(3) != 0) {
            state_ += random.below(4) == 0 ? 0 - step : step;
        }
        random_source of_state(state_);
        switch (kind_) {
            case 0:
                return std::to_string(state_);
            case 1:
                return padded(state_ % 1200, 3);
            case 2:
                return std::to_string(static_cast<int>(state_ % 200) - 100);
            case 3:
                return std::to_string(state_ % 11000 / 10) + '.' + std::to_string(state_ % 10);
            case 4:
                return padded(state_ / 3600 % 24, 1 + stride_ % 2) + ':' +
                       padded(state_ / 60 % 60, 2) + ':' + padded(state_ % 60, 2);
            case 5:
                return "0x7f" + drawn("0123456789abcdef", 1 + stride_ % 23, of_state);
            case 6:
                return drawn("0123456789ABCDEF", 8, of_state) + "-4" + drawn("AF09", 12, of_state);
            case 7:
                return "10.0." + std::to_string(state_ % 7) + ".1:" + std::to_string(state_ % 99);
            case 8:
                return std::string(state_ % 300, '9') + std::to_string(state_ % 20);
            case 9:
                return "\"/" + drawn("ab/ .1\"", state_ % 9, of_state) + '"';
            case 10:
                return drawn("0019:.", 1 + state_ % 6, random);
            default:
                return drawn({"\0\xFF\x80\r\t1 a", 8}, state_ % 5, of_state);
        }
    }

private:
    std::size_t kind_;
    std::uint64_t stride_;
    std::uint64_t state_;
};

/// A log of a few made-up formats, whose fields have every kind of edge, cut at `size`.
inline numbers made_up_log(std::size_t size, std::uint64_t seed) {
    random_source random(seed);
    std::vector<field_source> fields;
    while (fields.size() < 10) {
        fields.emplace_back(random);
    }
    const std::size_t formats = 1 + random.below(seed % 8 == 0 ? 400 : 12);
    std::string text;
    while (text.size() < size) {
        random_source format(seed + random.below(formats));
        for (std::size_t left = format.below(7); left != 0; --left) {
            text += drawn("abcxyz  =,[", format.below(40), format);
            text += drawn(" =(", 1, format);
            text += fields[format.below(fields.size())].next(random);
        }
        text += format.below(4) == 0 ? "\r\n" : "\n";
    }
    return numbers_of(std::string_view(text).substr(0, size));
}

/// `count` results of `piece`, which is given their number.
template <class Piece>
numbers joined(std::size_t count, Piece&& piece) {
    std::string text;
    for (std::size_t i = 0; i < count; ++i) {
        text += piece(i);
    }
    return numbers_of(text);
}

}  // namespace huffstream::test
