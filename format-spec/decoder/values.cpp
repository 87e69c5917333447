// lines.md, "Putting the block together".

#include <map>

#include "lines.hpp"

namespace spec {
namespace {

constexpr std::string_view decimal_digits = "0123456789";

bool is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

// Moving a value

std::string moved(const std::string& base, step by) {
    std::string value = base;
    number n = by.size;
    for (number i = base.size(); i-- > 0;) {
        if (is_digit(base[i])) {
            const auto shown = static_cast<number>(base[i] - '0');
            const number radix = shown <= 5 && i > 0 && base[i - 1] == ':' ? 6 : 10;
            value[i] = decimal_digits[(by.up ? shown + n : shown + radix - n % radix) % radix];
            n = (by.up ? shown + n : radix - 1 - shown + n) / radix;
        }
    }
    if (by.up) {
        value.insert(0, n == 0 ? "" : std::to_string(n));
        require(value.size() <= 255, "a moved value has at most 255 bytes");
        return value;
    }
    require(n == 0, "a value does not move below zero");
    const number other = base.find_first_not_of(decimal_digits);
    if (other != std::string::npos && base[other] == '.' && other > 0 && base[0] != '0') {
        while (value[0] == '0' && is_digit(value[1])) {
            value.erase(0, 1);
        }
    }
    return value;
}

// New hexadecimal digits

std::string with_new_digits(reader& in, std::string value, std::string_view digits, number j) {
    number replaced = 0;
    for (number i = value.size(); i-- > 0 && (j == 0 || replaced < 2 * j);) {
        if (digits.find(value[i]) != std::string_view::npos) {
            value[i] = digits[in.bits(4)];
            replaced += 1;
        }
    }
    return value;
}

// Cells

number cell_of(const std::vector<column>& columns, number name, number key, number piece) {
    constexpr number factor = 0x9E3779B97F4A7C15;
    std::vector<number> words = {piece};
    if (key > 0) {
        const std::string& value = columns[key - 1].last_value;
        words.assign((value.size() + 7) / 8, 0);
        for (number i = 0; i < value.size(); ++i) {
            words[i / 8] |= number{static_cast<std::uint8_t>(value[i])} << (8 * (i % 8));
        }
    }
    number hash = (name + 1) * factor;
    for (const number word : words) {
        hash = (hash ^ word) * factor;
    }
    return hash >> 48;
}

// A column's next value

struct shared_state {
    std::map<number, std::string> cells;
    std::vector<std::string> history;
};

std::string recalled(const std::vector<std::string>& history, number age) {
    require(age < history.size(), "an age lies within its history");
    return history[history.size() - 1 - age];
}

std::string make_value(reader& in, number symbol, const std::string& base, column& own,
                       const shared_state& block) {
    require(symbol < 249, "a value's symbol is below 249");
    if (symbol == 0) {
        return base;
    }
    if (symbol == 1) {
        return own.literals[own.literals_taken++];
    }
    if (symbol <= 98) {
        if (symbol >= 3) {
            const bool up = symbol <= 54;
            own.last_step = step{up, read_amount(in, symbol - (up ? 3 : 55)) + 1};
        }
        require(own.last_step.has_value(), "a repeated step exists");
        return moved(base, *own.last_step);
    }
    if (symbol <= 128) {
        return recalled(own.history, read_amount(in, symbol - 99));
    }
    if (symbol <= 156) {
        return recalled(block.history, read_amount(in, symbol - 129));
    }
    if (symbol <= 232) {
        return std::to_string(read_amount(in, symbol - 157));
    }
    return symbol <= 240 ? with_new_digits(in, base, "0123456789abcdef", symbol - 233)
                         : with_new_digits(in, base, "0123456789ABCDEF", symbol - 241);
}

std::string next_value(reader& in, std::vector<column>& columns, number name, number piece,
                       shared_state& block) {
    column& own = columns[name];
    std::string* cell = own.key ? &block.cells[cell_of(columns, name, *own.key, piece)] : nullptr;
    const std::string base = cell != nullptr && !cell->empty() ? *cell : own.last_value;
    const number symbol = own.symbols[own.symbols_taken++];
    own.last_value = make_value(in, symbol, base, own, block);
    if (cell != nullptr) {
        *cell = own.last_value;
    }
    if (symbol != 0) {
        own.history.push_back(own.last_value);
        block.history.push_back(own.last_value);
    }
    return own.last_value;
}

}  // namespace

bytes put_together(reader& in, line_parts& parts, number size) {
    shared_state shared;
    bytes block;
    const auto append = [&](const std::string& text) {
        require(text.size() <= size - block.size(), "the pieces do not exceed the block");
        block.insert(block.end(), text.begin(), text.end());
    };
    for (const number piece : parts.pieces) {
        const line_template& shape = parts.templates[piece];
        append(shape.texts[0]);
        for (number slot = 0; slot < shape.columns.size(); ++slot) {
            append(next_value(in, parts.columns, shape.columns[slot], piece, shared));
            append(shape.texts[slot + 1]);
        }
    }
    in.align();
    return block;
}

}  // namespace spec
