#include "code/bits.hpp"

namespace huffstream {

void check_size(const bit_sequence& bits) {
    if (bits.size > std::uint64_t{bits.bytes.size()} * 8) {
        throw error(errc::invalid_argument, std::to_string(bits.size) + " bits do not fit in " +
                                                std::to_string(bits.bytes.size()) + " bytes");
    }
}

std::string to_string(const bit_sequence& bits) {
    check_size(bits);
    std::string text(bits.size, '0');
    for (std::size_t place = 0; place < text.size(); ++place) {
        text[place] = bit_at(bits, place) != 0 ? '1' : '0';
    }
    return text;
}

std::string to_string(huffman_code::codeword word) {
    std::string text(word.length, '0');
    unsigned rest = word.bits;
    for (auto digit = text.rbegin(); digit != text.rend(); ++digit, rest >>= 1U) {
        *digit = (rest & 1U) != 0 ? '1' : '0';
    }
    return text;
}

bit_sequence parse_bits(std::string_view text) {
    bit_sequence bits;
    for (const char digit : text) {
        if (digit != '0' && digit != '1') {
            throw error(errc::invalid_argument,
                        "character " + std::to_string(bits.size) + " is neither 0 nor 1");
        }
        append_bit(bits, digit == '1');
    }
    return bits;
}

}  // namespace huffstream
