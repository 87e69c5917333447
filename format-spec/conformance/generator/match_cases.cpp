// The rules of matches.md.

#include "suite.hpp"

namespace forge {
namespace {

void add_good(suite& all) {
    const bytes filler(40, '.');
    all.good("matches-example", matches_example());
    all.good("matches-first-recent-offsets",
             data_frame(matches,
                        "abcd"
                        "ab"
                        "ab"
                        "bb" +
                            filler,
                        segment("abcd" + filler, {{4, 0, 2}, {0, 0, 2}, {0, 0, 2}})));
    all.good("matches-recent-offsets", data_frame(matches,
                                                  "abcdefg"
                                                  "ab"
                                                  "ef"
                                                  "be"
                                                  "ga"
                                                  "ga"
                                                  "fb" +
                                                      filler,
                                                  segment("abcdefg" + filler, {{7, 0, 2 + 7},
                                                                               {0, 0, 2 + 5},
                                                                               {0, 0, 2 + 3},
                                                                               {0, 0, 2},
                                                                               {0, 0, 2 + 2},
                                                                               {0, 0, 1}})));
    all.good("matches-across-segments", data_frame(matches, repeated("abc", 30) + bytes(30, 'c'),
                                                   segment("abc") + segment("", {{0, 85, 2 + 3}}) +
                                                       segment("", {{0, 28, 0}})));
    for (const number precision : {0U, 1U, 2U}) {
        const bytes text = "start" + bytes(300, '.');
        all.good("matches-precision-" + std::to_string(precision),
                 data_frame(matches, repeated(text, 3) + "end",
                            segment(text + "end", {{305, 608, 2 + 305}}, precision)));
    }
    all.limit("matches-length", "a symbol lies within its binning", [](std::size_t excess) {
        const number length = (1 << 18) - 1 + excess;
        return data_frame(matches, bytes(1 + length + 2, 'a'), segment("a", {{1, length, 0}}));
    });
    all.limit("matches-copies", "a segment has under 2^16 copies", [](std::size_t excess) {
        std::vector<copy> copies((1 << 16) - 1 + excess, {0, 0, 0});
        copies[0].run = 1;
        return data_frame(matches, bytes(1 + 2 * copies.size(), 'a'), segment("a", copies));
    });
    all.limit("matches-literals", "a segment has under 2^18 literals", [](std::size_t excess) {
        const bytes block((1 << 18) - 1 + excess, 'a');
        return data_frame(matches, block, segment(block));
    });
    all.limit("matches-offset", "an offset stays within the output", [](std::size_t excess) {
        return data_frame(matches, bytes(40, 0), segment(bytes(3, 0), {{3, 35, 2 + 3 + excess}}));
    });
}

void add_bad(suite& all) {
    const bytes block(40, 'a');
    const auto bad = [&](const std::string& name, std::string_view rule, const bytes& payload) {
        all.bad("matches-" + name, rule, data_frame(matches, block, payload));
    };
    bad("precision-3", "the precision is at most 2", segment("a", {{1, 37, 0}}, 3));
    bad("precision-without-copies", "the precision is 0 without copies", segment(block, {}, 1));
    bad("empty-segment", "a segment is not empty", segment("") + segment(block));
    bad("too-many-literals", "a segment's counts fit its output", segment(block + "a"));
    bad("too-many-copies", "a segment's counts fit its output",
        segment("a") + segment("", std::vector<copy>(20, {0, 0, 0})));
    bad("run-too-long", "a run's literals are there", segment("a", {{2, 36, 0}}));
    bad("copy-from-nothing", "an offset stays within the output", segment("a", {{0, 37, 0}}));
    bad("copy-overruns", "matches do not exceed their size", segment("a", {{1, 38, 0}}));
    bad("literals-overrun", "matches do not exceed their size", segment("aa", {{1, 37, 0}}));
    bad("run-symbol", "a symbol lies within its binning", segment("a", {{1 << 18, 0, 0}}));
    bad("offset-symbol", "a symbol lies within its binning", segment("a", {{1, 37, 1 << 25}}));
    bad("too-short", "a payload holds all its parts", segment(block.substr(1)));

    bytes sound = segment("a", {{1, 37, 0}});
    bad("leftover", "the whole payload is used", sound + '\0');
    bad("fields-end-early", "a payload holds all its parts", sound.substr(0, sound.size() - 1));
    sound.back() |= '\x80';
    bad("padding", "padding bits are zero", sound);
}

}  // namespace

/// A frame must not be larger than its block, so a second segment follows the example's.
frame matches_example() {
    const bytes filler(20, '.');
    return data_frame(matches, "abcabcabcabcaxcax!\n" + filler,
                      hex("08 06 00 61 62 63 78 21 0A 30 07 20 18 28 04 04") + segment(filler));
}

void add_match_cases(suite& all) {
    add_good(all);
    add_bad(all);
}

}  // namespace forge
