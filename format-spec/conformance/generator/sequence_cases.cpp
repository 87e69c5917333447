// The rules of sequences.md. Each sequence is the literals of a match segment.

#include "suite.hpp"

namespace forge {
namespace {

/// A second segment follows, so that the block is larger than the payload.
frame holding(const bytes& symbols, const bytes& spelled) {
    const bytes filler(400, '.');
    return data_frame(matches, symbols + filler,
                      varint(0) + varint(symbols.size()) + spelled + segment(filler));
}

/// `count` symbols, all `usual` but for the first half, which `exceptions` spells.
bytes half_exceptions(number count, number usual, const bytes& exceptions) {
    return head(sparse, usual) + varint(count / 2) + head(run_form, 0) + exceptions;
}

void add_varints(suite& all) {
    const auto counted = [](std::string_view count) {
        return data_frame(matches, bytes(100, 'a'), varint(0) + hex(count) + head(run_form, 'a'));
    };
    all.bad("varint-needless-byte", "a varint has no needless byte", counted("E4 00"));
    all.bad("varint-five-bytes", "a varint has at most 4 bytes", counted("E4 80 80 80 10"));
    all.bad("varint-ends-early", "a payload holds all its parts",
            data_frame(matches, bytes(100, 'a'), hex("00 E4")));
}

void add_forms(suite& all) {
    const bytes five = hex("01 02 03 04 05");
    all.good("sequence-packed", holding(five, hex("28 D1 58")));
    all.good("sequence-packed-in-1-bit", holding(hex("01 00 01"), head(packed, 7) + hex("05")));
    all.good("sequence-run", holding(bytes(9, '\xFF'), head(run_form, 255)));
    all.good("sequence-cuts", holding("aabbbc", head(cut, 2) + head(run_form, 'a') + head(cut, 3) +
                                                    head(run_form, 'b') + head(packed, 0) + "c"));
    const bytes code = hex("10 2C 09 2A A1");
    all.good("sequence-tree-order",
             holding("abracadabra", head(tree_order, 0) + code + hex("56 03 9C 0C")));
    all.good("sequence-plain-order",
             holding("abracadabra", head(plain_order, 0) + code + hex("4E AC 9C")));
    const bytes every_value = table(8, 0, {{0, std::vector<number>(256, 8)}}) + hex("00 01 80 FF");
    all.good("sequence-tree-order-256",
             holding(hex("00 01 80 FF"), head(tree_order, 0) + every_value));
    all.good("sequence-plain-order-256",
             holding(hex("00 01 80 FF"), head(plain_order, 0) + every_value));

    all.bad("sequence-packed-padding", "padding bits are zero", holding(five, hex("28 D1 D8")));
    all.bad("sequence-plain-order-padding", "padding bits are zero",
            holding("abracadabra", head(plain_order, 0) + code + hex("4E AC 9D")));
    const auto ending_with = [&](const std::string& name, const bytes& spelled) {
        all.bad(name, "a payload holds all its parts",
                data_frame(matches, bytes(100, 'a'), hex("00 64") + spelled));
    };
    ending_with("sequence-packed-ends-early", head(packed, 0) + "aaa");
    ending_with("sequence-plain-order-ends-early", head(plain_order, 0) + code + bytes(12, 0));

    constexpr std::string_view form = "a section has a known form";
    all.bad("sequence-form-6", form, holding("aaa", head(6, 0)));
    all.bad("sequence-form-7", form, holding("aaa", head(7, 0)));
    all.bad("sequence-cut-of-a-cut", form,
            holding("aaa", head(cut, 2) + head(cut, 1) + repeated(head(run_form, 'a'), 3)));
    constexpr std::string_view argument = "a section's argument is in its range";
    all.bad("sequence-packed-argument", argument, holding(bytes(3, 0), head(packed, 8)));
    all.bad("sequence-run-argument", argument, holding(bytes(3, 0), head(run_form, 256)));
    all.bad("sequence-sparse-argument", argument,
            holding(hex("01 00"), half_exceptions(2, 256, head(run_form, 1))));
    all.bad("sequence-tree-order-argument", argument,
            holding("abracadabra", head(tree_order, 1) + code + hex("56 03 9C 0C")));
    all.bad("sequence-plain-order-argument", argument,
            holding("abracadabra", head(plain_order, 1) + code + hex("4E AC 9C")));
    constexpr std::string_view sides = "a cut leaves symbols on both sides";
    all.bad("sequence-cut-of-none", sides,
            holding("aaa", head(cut, 0) + repeated(head(run_form, 'a'), 2)));
    all.bad("sequence-cut-of-all", sides, holding("aaa", head(cut, 3) + head(run_form, 'a')));
}

void add_sparse(suite& all) {
    bytes example(100, 0);
    example[5] = example[70] = 9;
    all.good("sparse-example", holding(example, hex("02 02 20 84 49 01")));
    all.good("sparse-usual-exception",
             holding("aaaa", half_exceptions(4, 'a', head(run_form, 'a'))));
    all.bad("sparse-padding", "padding bits are zero",
            holding("aaaaab", head(sparse, 'a') + hex("01") + head(run_form, 4) +
                                  head(run_form, 'b') + hex("05")));
    all.bad("sparse-gap-symbol", "a symbol lies within its binning",
            holding("ba", head(sparse, 'a') + hex("01") + head(run_form, 20) + head(run_form, 'b') +
                              hex("00 00 00")));
    all.bad(
        "sparse-inner-cut", "a section has a known form",
        holding("bbaa", half_exceptions(4, 'a', head(cut, 1) + repeated(head(run_form, 'b'), 2))));

    constexpr std::string_view count = "exceptions number from 1 to half the symbols";
    all.bad("sparse-no-exceptions", count,
            holding("aaaa", half_exceptions(0, 'a', head(run_form, 'b'))));
    all.limit("sparse-exceptions", count, [](std::size_t excess) {
        return holding(bytes(2 + excess, 'b') + bytes(3 - excess, 'a'),
                       half_exceptions(4 + 2 * excess, 'a', head(run_form, 'b')));
    });
    all.limit("sparse-place", "an exception falls within its section", [](std::size_t excess) {
        return holding(
            excess == 0 ? "aab" : "aaa",
            head(sparse, 'a') + varint(1) + head(run_form, 2 + excess) + head(run_form, 'b'));
    });
    all.limit("sparse-depth", "sparse sections nest two deep at most", [](std::size_t excess) {
        const bytes innermost =
            excess == 0 ? head(packed, 0) + "dc" : half_exceptions(2, 'c', head(run_form, 'd'));
        return holding("dcbbaaaa", half_exceptions(8, 'a', half_exceptions(4, 'b', innermost)));
    });
}

}  // namespace

void add_sequence_cases(suite& all) {
    add_varints(all);
    add_forms(all);
    add_sparse(all);
}

}  // namespace forge
