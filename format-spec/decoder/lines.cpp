// lines.md, "The payload": parts 1 to 6.

#include "lines.hpp"

#include <algorithm>

namespace spec {
namespace {

/// Turns symbols into names, and returns them with *known*.
std::pair<std::vector<number>, number> read_names(reader& in, const bytes& symbols) {
    struct followers {
        number latest = 0;
        number earlier = 0;
    };
    std::vector<followers> of(symbols.size() + 1);
    std::vector<number> names;
    number known = 0;
    number previous = 0;
    for (const number symbol : symbols) {
        require(symbol != 255, "a name's symbol is not 255");
        number name = 0;
        if (symbol == 0) {
            name = of[previous].latest;
        } else if (symbol == 1) {
            name = of[previous].earlier;
        } else if (symbol == 2) {
            name = known++;
        } else if (symbol <= 226) {
            name = symbol - 3;
        } else {
            name = known - 1 - read_amount(in, symbol - 227);  // below 0 wraps, and fails next
        }
        require(name < known, "a name is known");
        if (name != of[previous].latest) {
            of[previous] = {name, of[previous].latest};
        }
        names.push_back(name);
        previous = name;
    }
    in.align();
    return {names, known};
}

/// Returns S, the number of slots.
number read_templates(reader& in, number block_size, line_parts& parts) {
    const number size = read_varint(in);
    require(size <= 2 * block_size && size <= 1 << 22, "the template text is within its limits");
    const bytes text = read_matches(in, size);
    require(!text.empty() && (text.back() == '\n' || text.back() == '1'),
            "the template text ends a template");
    number slots = 0;
    line_template current;
    for (const std::uint8_t byte : text) {
        if (byte == '0') {
            require(++slots <= 1 << 18, "there are at most 2^18 slots");
            current.texts.emplace_back();
        } else if (byte != '1') {
            current.texts.back() += static_cast<char>(byte);
        }
        if (byte == '\n' || byte == '1') {
            parts.templates.push_back(current);
            require(parts.templates.size() <= 1 << 16, "there are at most 2^16 templates");
            current = {};
        }
    }
    return slots;
}

void read_pieces(reader& in, number block_size, line_parts& parts) {
    const number count = read_varint(in);
    require(count <= block_size && count <= 1 << 21, "the pieces are within their limits");
    const number as_matches = read_varint(in);
    require(as_matches <= 1, "the pieces are a sequence or matches");
    const auto [names, known] =
        read_names(in, as_matches == 1 ? read_matches(in, count) : read_sequence(in, count));
    require(known == parts.templates.size(), "the pieces use exactly the templates");
    parts.pieces = names;
    number values = 0;
    for (const number name : names) {
        values += parts.templates[name].texts.size() - 1;
    }
    require(values <= block_size && values <= 1 << 21, "the values are within their limits");
}

void read_slots(reader& in, number count, line_parts& parts) {
    const auto [names, known] = read_names(in, read_sequence(in, count));
    require(known <= 1 << 14, "there are at most 2^14 columns");
    parts.columns.resize(known);
    number next = 0;
    for (line_template& each : parts.templates) {
        while (each.columns.size() + 1 < each.texts.size()) {
            each.columns.push_back(names[next++]);
        }
    }
    for (const number piece : parts.pieces) {
        for (const number name : parts.templates[piece].columns) {
            parts.columns[name].size += 1;
        }
    }
}

void read_keys(reader& in, std::vector<column>& columns) {
    const number count = read_varint(in);
    require(count <= columns.size(), "there are no more keys than columns");
    number name = 0;
    for (number i = 0; i < count; ++i, ++name) {
        name += read_varint(in);
        require(name < columns.size(), "a keyed column exists");
        const number key = read_varint(in);
        require(key <= columns.size(), "a key exists");
        columns[name].key = key;
    }
}

void read_symbols(reader& in, std::vector<column>& columns) {
    const bytes clusters = read_sequence(in, columns.size());
    for (number cluster = 0; cluster < 256; ++cluster) {
        std::vector<column*> members;
        number count = 0;
        for (number name = 0; name < columns.size(); ++name) {
            if (clusters[name] == cluster) {
                members.push_back(&columns[name]);
                count += columns[name].size;
            }
        }
        const bytes symbols = cluster < 128 ? read_sequence(in, count) : read_matches(in, count);
        view rest = symbols;
        for (column* each : members) {
            const view own = rest.first(each->size);
            each->symbols.assign(own.begin(), own.end());
            rest = rest.subspan(each->size);
        }
    }
}

void read_literals(reader& in, number block_size, std::vector<column>& columns) {
    const number size = read_varint(in);
    require(size <= 2 * block_size && size <= 1 << 23, "the literal text is within its limits");
    const bytes text = read_matches(in, size);
    auto next = text.begin();
    for (column& each : columns) {
        for (auto left = std::count(each.symbols.begin(), each.symbols.end(), 1); left > 0;
             --left) {
            const auto newline = std::find(next, text.end(), '\n');
            require(newline != text.end(), "the literal text holds every literal");
            require(newline - next <= 255, "a literal has at most 255 bytes");
            each.literals.emplace_back(next, newline);
            next = newline + 1;
        }
    }
    require(next == text.end(), "the literal text holds nothing else");
}

}  // namespace

bytes read_lines(reader& in, number size) {
    line_parts parts;
    const number slots = read_templates(in, size, parts);
    read_pieces(in, size, parts);
    read_slots(in, slots, parts);
    read_keys(in, parts.columns);
    read_symbols(in, parts.columns);
    read_literals(in, size, parts.columns);
    return put_together(in, parts, size);
}

}  // namespace spec
