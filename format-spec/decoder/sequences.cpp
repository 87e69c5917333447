// sequences.md: varints, binnings and sequences.

#include "decoder.hpp"

namespace spec {
namespace {

enum : number { packed, run_form, sparse, tree_order, plain_order, cut };

bytes read_section(reader& in, number head, number count, number sparse_depth);

bytes read_packed(reader& in, number count, number width) {
    bytes symbols(count);
    for (std::uint8_t& symbol : symbols) {
        symbol = static_cast<std::uint8_t>(in.bits(width));
    }
    in.align();
    return symbols;
}

bytes read_plain_order(reader& in, number count) {
    const node root = read_table(in);
    bytes symbols(count);
    for (std::uint8_t& symbol : symbols) {
        const node* here = &root;
        while (here->symbols.empty()) {
            here = &here->children[in.bit(true)];
        }
        number place = 0;
        for (number i = 0; i < here->width; ++i) {
            place = 2 * place + in.bit(true);
        }
        symbol = here->symbols[place];
    }
    in.align(true);
    return symbols;
}

bytes read_sparse(reader& in, number count, std::uint8_t usual, number depth) {
    require(depth <= 2, "sparse sections nest two deep at most");
    const number exception_count = read_varint(in);
    require(exception_count >= 1 && exception_count <= count / 2,
            "exceptions number from 1 to half the symbols");
    const bytes gaps = read_section(in, read_varint(in), exception_count, depth);
    const bytes exceptions = read_section(in, read_varint(in), exception_count, depth);
    bytes symbols(count, usual);
    number place = 0;
    for (number i = 0; i < exception_count; ++i) {
        place += read_number(in, gaps[i], {2, 0, 18});
        require(place < count, "an exception falls within its section");
        symbols[place++] = exceptions[i];
    }
    in.align();
    return symbols;
}

bytes read_section(reader& in, number head, number count, number sparse_depth) {
    const number form = head & 7;
    const number argument = head >> 3;
    require(form <= plain_order, "a section has a known form");
    const number most = form == packed ? 7 : form <= sparse ? 255 : 0;
    require(argument <= most, "a section's argument is in its range");
    const auto symbol = static_cast<std::uint8_t>(argument);
    switch (form) {
        case packed:
            return read_packed(in, count, 8 - argument);
        case run_form:
            return bytes(count, symbol);
        case sparse:
            return read_sparse(in, count, symbol, sparse_depth + 1);
        case tree_order:
            return read_coded_sequence(in, count);
        default:
            return read_plain_order(in, count);
    }
}

}  // namespace

number read_varint(reader& in) {
    number value = 0;
    for (number i = 0;; ++i) {
        require(i < 4, "a varint has at most 4 bytes");
        const number byte = in.bits(8);
        require(byte != 0 || i == 0, "a varint has no needless byte");
        value |= (byte & 0x7F) << (7 * i);
        if (byte < 0x80) {
            return value;
        }
    }
}

number read_number(reader& in, number symbol, binning bins) {
    const number direct = number{1} << bins.direct_bits;
    const number steps = number{1} << bins.step_bits;
    require(symbol < direct + (bins.range_bits - bins.direct_bits) * steps,
            "a symbol lies within its binning");
    if (symbol < direct) {
        return symbol;
    }
    const number beyond = symbol - direct;
    const number width = bins.direct_bits - bins.step_bits + beyond / steps;
    return ((steps + beyond % steps) << width) + in.bits(width);
}

bytes read_sequence(reader& in, number count) {
    bytes symbols;
    while (symbols.size() < count) {
        number size = count - symbols.size();
        number head = read_varint(in);
        if ((head & 7) == cut) {
            require(head >> 3 >= 1 && head >> 3 < size, "a cut leaves symbols on both sides");
            size = head >> 3;
            head = read_varint(in);
        }
        require(size <= 1 << 18, "a section has at most 2^18 symbols");
        const bytes section = read_section(in, head, size, 0);
        symbols.insert(symbols.end(), section.begin(), section.end());
    }
    return symbols;
}

}  // namespace spec
