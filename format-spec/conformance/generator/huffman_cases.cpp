// The rules of huffman.md.

#include <numeric>

#include "suite.hpp"

namespace forge {
namespace {

/// 64 symbols, which alternate between two of one bit each.
frame alternating(const bytes& code_table, std::string_view pair = "ab") {
    return data_frame(huffman, repeated(pair, 32), code_table + bytes(8, '\xAA'));
}

/// The lengths 1, 2, 3 and so on, with two of the longest. Each symbol from `b` on occurs once.
frame deepest(number longest) {
    std::vector<number> lengths(longest);
    std::iota(lengths.begin(), lengths.end(), 1);
    lengths.push_back(longest);
    bytes block(200, 'a');
    bytes payload =
        table(1, 4, {{'a', lengths}}) + bytes(25, 0) + bits().put(~number{0}, longest).padded();
    for (number depth = 1; depth <= longest; ++depth) {
        block += static_cast<char>('a' + depth);
        if (depth < longest) {
            payload += bits().put(0, 1).put(~number{0}, longest - depth).padded();
        }
    }
    return data_frame(huffman, block, payload);
}

/// Only the second strip reaches the right child.
frame two_strips() {
    return data_frame(huffman, bytes(32768, 'a') + "bac",
                      table(1, 1, {{'a', {1, 2, 2}}}) + bytes(4096, 0) + hex("05 02"));
}

/// Seven symbols of length 3 make groups of 4, 2 and 1, and two of length 4 a fourth.
frame sorted_groups() {
    // a to d are 0.., e and f 10., h and i 111., and g is 110.
    return data_frame(huffman, repeated("adefghia", 8),
                      table(3, 1, {{'a', {3, 3, 3, 3, 3, 3, 3, 4, 4}}}) + bytes(8, '\x7C') +
                          repeated(hex("0C C3 30"), 2) + hex("9C 73 CE 39 E7") + hex("AA AA") +
                          hex("B6 6D DB") + hex("AA AA"));
}

}  // namespace

frame huffman_example() {
    return data_frame(huffman, "abracadabra", hex("10 2C 09 2A A1 56 03 9C 0C"));
}

void add_huffman_cases(suite& all) {
    const bytes two = table(1, 0, {{'a', {1, 1}}});
    all.good("huffman-example", huffman_example());
    all.good("huffman-sole-group", alternating(two));
    all.good("huffman-two-strips", two_strips());
    all.good("huffman-sorted-groups", sorted_groups());
    all.good("huffman-first-and-last-value",
             alternating(table(1, 0, {{0, {1}}, {253, {1}}}), hex("00 FF")));
    all.good("huffman-unused-symbols",
             data_frame(huffman, bytes(64, 'a'), table(1, 2, {{'a', {1, 2, 3, 3}}}) + bytes(8, 0)));
    all.good("huffman-ends-with-1-bit",
             data_frame(huffman, bytes(64, 'a') + 'b', two + bytes(8, 0) + hex("01")));

    all.limit("table-width", "a length has at most 4 bits", [](std::size_t excess) {
        return alternating(table(1, 4 + excess, {{'a', {1, 1}}}));
    });
    all.limit("table-length", "a length is at most 15",
              [](std::size_t excess) { return deepest(15 + excess); });
    all.limit("table-value", "a run of values ends by 255", [](std::size_t excess) {
        return alternating(table(1, 0, {{254 + excess, {1, 1}}}),
                           excess == 0 ? hex("FE FF") : hex("FF 00"));
    });
    all.bad("table-long-number", "a table's number has at most 8 zeros",
            alternating(table(1, 0, {{2048 + 'a', {1, 1}}})));
    all.bad("table-oversubscribed", "a code is not oversubscribed",
            alternating(table(1, 0, {{'a', {1, 1, 1}}})));
    all.bad("table-incomplete", "a payload holds all its parts",
            data_frame(huffman, bytes(64, 'a'), table(1, 0, {{'a', {1}}})));
    bytes padded = two;
    padded.back() |= '\x80';
    all.bad("table-padding", "padding bits are zero", alternating(padded));

    const auto example_with = [&](const std::string& name, std::string_view rule,
                                  std::string_view code_bits) {
        all.bad(name, rule,
                data_frame(huffman, "abracadabra", hex("10 2C 09 2A A1") + hex(code_bits)));
    };
    example_with("huffman-node-padding", "padding bits are zero", "56 83 9C 0C");
    example_with("huffman-group-padding", "padding bits are zero", "56 03 9C 1C");
    example_with("huffman-node-ends-early", "a payload holds all its parts", "56");
    example_with("huffman-group-ends-early", "a payload holds all its parts", "56 03 9C");
    example_with("huffman-leftover", "the whole payload is used", "56 03 9C 0C 00");
}

}  // namespace forge
