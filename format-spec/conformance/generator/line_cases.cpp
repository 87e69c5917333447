// The rules of lines.md.

#include "suite.hpp"

namespace forge {
namespace {

enum : number { latest, earlier, fresh, by_name, by_distance = 227 };
enum : number {
    same,
    literal,
    again,
    up,
    down = 55,
    column_recall = 99,
    block_recall = 129,
    decimal = 157,
    lower_hex = 233,
    upper_hex = 241
};

bytes list(const std::vector<number>& symbols) {
    return {symbols.begin(), symbols.end()};
}

bytes times(std::size_t count, number symbol) {
    return bytes(count, static_cast<char>(symbol));
}

/// The names of a list that has one name only.
bytes one_name(std::size_t count) {
    return times(1, fresh) + times(count - 1, latest);
}

bytes text(std::string_view contents) {
    return varint(contents.size()) + literal_matches(contents);
}

bytes pieces(const bytes& names) {
    return varint(names.size()) + varint(0) + sequence(names);
}

/// The part for columns that are all in cluster 0.
bytes symbols(std::size_t columns, const bytes& all) {
    return sequence(times(columns, 0)) + sequence(all);
}

/// Ends each line, so that the block is larger than the payload.
bytes tail() {
    return bytes(99, '.') + '\n';
}

struct payload {
    bytes templates = text(tail());
    bytes pieces = forge::pieces(one_name(1));
    bytes slots = {};
    bytes keys = varint(0);
    bytes symbols = {};
    bytes literals = varint(0);
    bytes fields = {};

    [[nodiscard]] frame giving(const bytes& block) const {
        return data_frame(lines, block,
                          templates + pieces + slots + keys + symbols + literals + fields);
    }
};

bytes lines_of(const std::vector<bytes>& starts) {
    bytes block;
    for (const bytes& start : starts) {
        block += start + tail();
    }
    return block;
}

/// Lines that each start with a value of the only column.
payload column(const std::vector<number>& value_symbols, std::string_view literals,
               const bits& fields = {}) {
    return {.templates = text("0" + tail()),
            .pieces = pieces(one_name(value_symbols.size())),
            .slots = sequence(one_name(1)),
            .symbols = symbols(1, list(value_symbols)),
            .literals = text(literals),
            .fields = fields.padded()};
}

void add_values(suite& all) {
    all.good("lines-example", lines_example());
    all.good("lines-no-values", payload().giving(tail()));
    all.good("lines-no-last-newline",
             payload{.templates = text(tail() + "end1"), .pieces = pieces(times(2, fresh))}.giving(
                 tail() + "end"));
    all.good("lines-empty-values",
             column({same, literal, lower_hex, up + 4}, "\n").giving(lines_of({"", "", "", "5"})));
    all.good("lines-clock", column({literal, up + 17, again, down + 0, again, literal, up + 0},
                                   "10:59:58\n9:69\n", bits().put(9, 5))
                                .giving(lines_of({"10:59:58", "11:00:40", "11:01:22", "11:01:21",
                                                  "11:01:20", "9:69", "9:70"})));
    all.good("lines-widths",
             column({literal, up + 2, down + 21, literal, down + 17, literal, down + 0},
                    "99.8\n104\n010.0\n", bits().put(995 - 512, 9).put(58 - 32, 5))
                 .giving(lines_of({"99.8", "100.1", "0.5", "104", "045", "010.0", "009.9"})));
    all.good("lines-leading-zeros", column({literal, down, literal, down}, "01.0\n10.0\n")
                                        .giving(lines_of({"01.0", "00.9", "10.0", "9.9"})));
    all.good("lines-widest-fields",
             column({decimal + 75, down + 43, up + 51, decimal}, "",
                    bits().put(~number{0}, 63).put(~number{0}, 31).put(~number{0}, 39))
                 .giving(lines_of({"18446744073709551615", "18446744069414584319",
                                   "18446745168926212095", "0"})));
    all.good("lines-recalls", column({decimal + 1, decimal + 2, same, decimal + 3,
                                      column_recall + 2, block_recall + 2},
                                     "")
                                  .giving(lines_of({"1", "2", "2", "3", "1", "2"})));
    all.good("lines-hex", column({literal, lower_hex, upper_hex + 1, lower_hex + 7}, "a1-Bx2\n",
                                 bits().put(0x9EF, 12).put(0xDC, 8).put(0x21, 8))
                              .giving(lines_of({"a1-Bx2", "9e-Bxf", "De-Cxf", "D2-Cx1"})));
    payload matched = column({decimal, up, again, again, again, again}, "");
    matched.pieces = varint(6) + varint(1) + segment(one_name(2), {{2, 2, 0}});
    matched.symbols = sequence(times(1, 200)) + segment(list({decimal, up, again}), {{3, 1, 0}});
    all.good("lines-symbols-as-matches", matched.giving(lines_of({"0", "1", "2", "3", "4", "5"})));

    const auto bad = [&](const std::string& name, std::string_view rule, const payload& parts,
                         const std::vector<bytes>& values) {
        all.bad("lines-" + name, rule, parts.giving(lines_of(values)));
    };
    bad("symbol-249", "a value's symbol is below 249", column({249}, ""), {""});
    bad("again-first", "a repeated step exists", column({decimal + 1, again}, ""), {"1", "1"});
    bad("below-zero", "a value does not move below zero", column({decimal + 1, down + 1}, ""),
        {"1", "9"});
    bad("down-without-digits", "a value does not move below zero", column({down}, ""), {""});
    bad("column-age", "an age lies within its history",
        column({decimal, same, column_recall + 1}, ""), {"0", "0", ""});
    bad("block-age", "an age lies within its history",
        column({decimal, same, block_recall + 1}, ""), {"0", "0", ""});
    bad("literal-missing", "the literal text holds every literal",
        column({literal, literal}, "a\n"), {"a", ""});
    bad("literal-unended", "the literal text holds every literal", column({literal}, "a"), {"a"});
    bad("literal-left-over", "the literal text holds nothing else", column({literal}, "a\nb\n"),
        {"a"});
    bad("block-too-short", "the block has its plain size", column({decimal}, ""), {"00"});
    bad("block-too-long", "the pieces do not exceed the block", column({decimal + 10}, ""), {"1"});
    bad("fields-end-early", "a payload holds all its parts", column({decimal + 16}, ""), {"16"});
    bad("fields-padding", "padding bits are zero", column({decimal + 16}, "", bits().put(0x10, 8)),
        {"16"});
    bad("leftover", "the whole payload is used", column({decimal}, "", bits().put(0, 8)), {"0"});

    all.limit("lines-literal", "a literal has at most 255 bytes", [](std::size_t excess) {
        const bytes value(255 + excess, 'x');
        return column({literal}, value + '\n').giving(lines_of({value}));
    });
    all.limit("lines-moved-value", "a moved value has at most 255 bytes", [](std::size_t excess) {
        const bytes nines(254 + excess, '9');
        return column({literal, up}, nines + '\n')
            .giving(lines_of({nines, '1' + bytes(nines.size(), '0')}));
    });
}

void add_keys(suite& all) {
    const payload by_template = {.templates = text("a0" + tail() + "b0" + tail()),
                                 .pieces = pieces(list({fresh, fresh, by_name, latest})),
                                 .slots = sequence(one_name(2)),
                                 .keys = hex("01 00 00"),
                                 .symbols = symbols(1, list({decimal + 1, up + 5, up, same}))};
    all.good("lines-template-key", by_template.giving(lines_of({"a1", "b7", "a2", "b7"})));

    payload by_column = {
        .templates = text("0=0" + tail()),
        .pieces = pieces(one_name(4)),
        .slots = sequence(times(2, fresh)),
        .keys = hex("01 01 01"),
        .symbols = symbols(2, list({literal, literal, column_recall + 1, column_recall + 1,
                                    decimal + 1, decimal + 7, up, same})),
        .literals = text("a-long-key-a\na-long-key-b\n")};
    const bytes block =
        lines_of({"a-long-key-a=1", "a-long-key-b=7", "a-long-key-a=2", "a-long-key-b=7"});
    all.good("lines-column-key", by_column.giving(block));
    const payload last = {.templates = text(tail() + "0=01"),
                          .pieces = pieces(list({fresh, fresh, by_name + 1, latest})),
                          .slots = sequence(times(2, fresh)),
                          .keys = hex("01 01 01"),
                          .symbols = symbols(2, list({decimal + 1, decimal + 2, decimal + 1,
                                                      decimal + 5, decimal + 7, up}))};
    all.good("lines-key-at-the-end", last.giving(tail() + "1=52=71=6"));
    payload by_itself = column({decimal + 1, decimal + 2, decimal + 1, same, same}, "");
    by_itself.keys = hex("01 00 01");
    all.good("lines-own-key", by_itself.giving(lines_of({"1", "2", "1", "2", "1"})));

    const auto bad = [&](const std::string& name, std::string_view rule, std::string_view keys) {
        by_column.keys = hex(keys);
        all.bad("lines-" + name, rule, by_column.giving(block));
    };
    bad("too-many-keys", "there are no more keys than columns", "03 00 00 00 01 00 00");
    bad("keyed-column-unknown", "a keyed column exists", "02 01 01 00 01");
    bad("key-unknown", "a key exists", "01 01 03");
}

void add_names(suite& all) {
    const auto abc = [](const std::vector<number>& names, const std::vector<bytes>& starts) {
        return payload{.templates = text(lines_of({"a", "b", "c"})), .pieces = pieces(list(names))}
            .giving(lines_of(starts));
    };
    all.good("lines-names",
             abc({fresh, fresh, by_name, fresh, by_distance + 2, earlier, latest, earlier},
                 {"a", "b", "a", "c", "a", "b", "a", "c"}));
    payload far = {.templates = text("a" + tail() + bytes(20, '\n')),
                   .pieces = pieces(times(21, fresh) + list({by_distance + 16})) + hex("04")};
    all.good("lines-name-with-field", far.giving("a" + tail() + bytes(20, '\n') + "a" + tail()));
    far.pieces.back() = '\x14';
    all.bad("lines-name-padding", "padding bits are zero",
            far.giving("a" + tail() + bytes(20, '\n') + "a" + tail()));

    constexpr std::string_view known = "a name is known";
    all.bad("lines-name-255", "a name's symbol is not 255",
            abc({fresh, fresh, fresh, 255}, {"a", "b", "c", "a"}));
    all.bad("lines-name-follows-nothing", known,
            abc({latest, fresh, fresh, fresh}, {"a", "a", "b", "c"}));
    all.bad("lines-name-too-early", known,
            abc({fresh, by_name + 1, fresh, fresh}, {"a", "b", "b", "c"}));
    all.bad("lines-name-below-zero", known,
            abc({fresh, fresh, fresh, by_distance + 3}, {"a", "b", "c", "a"}));
    constexpr std::string_view exactly = "the pieces use exactly the templates";
    all.bad("lines-template-unused", exactly, abc({fresh, fresh}, {"a", "b"}));
    all.bad("lines-template-missing", exactly, abc(std::vector<number>(4, fresh), {"a", "b", "c"}));
    all.bad("lines-no-pieces", exactly, payload{.pieces = pieces("")}.giving(tail()));
    all.bad("lines-pieces-form", "the pieces are a sequence or matches",
            payload{.pieces = varint(1) + varint(2) + literal_matches(one_name(1))}.giving(tail()));
    constexpr std::string_view ends = "the template text ends a template";
    all.bad("lines-no-templates", ends, payload{.templates = text("")}.giving(tail()));
    all.bad("lines-template-unended", ends,
            payload{.templates = text(tail() + "x")}.giving(tail()));
}

/// One line of `count` zeros, each a value.
frame line_of_zeros(std::size_t count, const bytes& column_names, std::size_t columns) {
    return payload{.templates = text(bytes(count, '0') + '\n'),
                   .slots = sequence(column_names),
                   .symbols = symbols(columns, times(count, decimal))}
        .giving(bytes(count, '0') + '\n');
}

/// `count` empty values in pieces of `per_piece`, with any left over in a last piece.
frame empty_values(std::size_t count, std::size_t per_piece, const bytes& line_end) {
    const std::size_t lines = count / per_piece;
    const std::size_t rest = count % per_piece;
    return payload{.templates = text(bytes(per_piece, '0') + line_end + bytes(rest, '0') + '1'),
                   .pieces = pieces(one_name(lines) + times(1, fresh)),
                   .slots = sequence(one_name(per_piece + rest)),
                   .symbols = symbols(1, times(count, same))}
        .giving(repeated(line_end, lines));
}

/// 2^23 bytes of literal text, or one more: 255 bytes and a newline, over and over.
frame longest_literals(std::size_t excess) {
    constexpr std::size_t count = 1 << 15;
    const bytes line = bytes(255, 'x') + '\n';
    const number length = 256 * 128 - 2;
    const std::vector<copy> copies(count / 128 - 1, {0, length, 2 + 256});
    return payload{.templates = text("0\n"),
                   .pieces = pieces(one_name(count + excess)),
                   .slots = sequence(one_name(1)),
                   .symbols = symbols(1, times(count + excess, literal)),
                   .literals = varint(256 * count + excess) +
                               segment(line, {{256, length - 256, 2 + 256}}) +
                               segment(bytes(excess, '\n'), copies)}
        .giving(repeated(line, count) + bytes(excess, '\n'));
}

void add_limits(suite& all) {
    constexpr std::string_view template_text = "the template text is within its limits";
    all.limit("lines-template-text-by-block", template_text, [](std::size_t excess) {
        return payload{.templates = text(tail() + bytes(99, '0') + bytes(1 + excess, '1')),
                       .pieces = pieces(times(2 + excess, fresh)),
                       .slots = sequence(one_name(99)),
                       .symbols = symbols(1, times(99, same))}
            .giving(tail());
    });
    all.limit("lines-template-text", template_text, [](std::size_t excess) {
        const bytes line = bytes((1 << 22) - 1 + excess, '.') + '\n';
        return payload{.templates = text(line)}.giving(line);
    });
    all.limit("lines-templates", "there are at most 2^16 templates", [](std::size_t excess) {
        const bytes block((1 << 16) + excess, '\n');
        return payload{.templates = text(block), .pieces = pieces(times(block.size(), fresh))}
            .giving(block);
    });
    all.limit("lines-slots", "there are at most 2^18 slots", [](std::size_t excess) {
        return line_of_zeros((1 << 18) + excess, one_name((1 << 18) + excess), 1);
    });
    all.limit("lines-columns", "there are at most 2^14 columns", [](std::size_t excess) {
        const std::size_t count = (1 << 14) + excess;
        return line_of_zeros(count, times(count, fresh), count);
    });
    constexpr std::string_view piece_count = "the pieces are within their limits";
    all.limit("lines-pieces-by-block", piece_count, [](std::size_t excess) {
        return payload{.templates = text('1' + tail()),
                       .pieces = pieces(one_name(99 + excess) + times(1, fresh))}
            .giving(tail());
    });
    all.limit("lines-pieces", piece_count, [](std::size_t excess) {
        const bytes block((1 << 21) + excess, '\n');
        return payload{.templates = text("\n"), .pieces = pieces(one_name(block.size()))}.giving(
            block);
    });
    constexpr std::string_view values = "the values are within their limits";
    all.limit("lines-values-by-block", values,
              [](std::size_t excess) { return empty_values(200 + excess, 100, tail()); });
    all.limit("lines-values", values, [](std::size_t excess) {
        return empty_values((1 << 21) + excess, 1 << 10, bytes(1 << 10, '.') + '\n');
    });
    constexpr std::string_view literal_text = "the literal text is within its limits";
    all.bad("lines-literal-text-by-block", literal_text,
            column({literal}, bytes(200, 'x') + '\n').giving(tail()));
    all.limit("lines-literal-text", literal_text, longest_literals);
    // Only the line model has sequences this long.
    all.limit("sequence-piece", "a section has at most 2^18 symbols", [](std::size_t excess) {
        const bytes block(1 + (1 << 18) + excess, '\n');
        return payload{.templates = text("\n"),
                       .pieces = varint(block.size()) + varint(0) + head(cut, 1) +
                                 head(run_form, fresh) + head(run_form, latest)}
            .giving(block);
    });
}

}  // namespace

frame lines_example() {
    return data_frame(
        lines, "10:59:58 job 7 up\n10:59:58 job 8 up\n11:00:40 halt\n11:00:40 job 7 up\n",
        hex("12 00 12 00") + "0 job 0 up\n0 halt\n" +
            hex("04 00 00 02 00 02 00 00 02 02 00 00 00 00 01 00 01 00 14 00 00 A4 03 64") +
            hex("09 00 09 00") + "10:59:58\n" + hex("09"));
}

void add_line_cases(suite& all) {
    add_values(all);
    add_keys(all);
    add_names(all);
    add_limits(all);
}

}  // namespace forge
