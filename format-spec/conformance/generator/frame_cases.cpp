// The rules of README.md.

#include <utility>

#include "suite.hpp"

namespace forge {
namespace {

constexpr std::size_t max_size = 1 << 24;

frames three_lines() {
    return whole_stream({stored_frame("one\n"), stored_frame("two\n"), stored_frame("six\n")});
}

frames tiny(std::size_t count) {
    return frames(count, run_frame(1, '\n'));
}

frames joined(frames first, const frames& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

frame with(frame changed, number frame::*field, number value) {
    changed.*field = value;
    return changed;
}

void add_good_streams(suite& all) {
    const frames empty = whole_stream({});
    all.good("stream-empty", empty);
    all.good("frame-stored", stored_frame("Stored bytes are masked.\n"));
    all.good("frame-run", run_frame(1000, '\n'));
    all.good("frame-stored-archive", stored_frame(spell(three_lines())));
    all.good("frame-skippable", whole_stream({other_frame(skippable, "a note"),
                                              stored_frame("data\n"), other_frame(255, "")}));
    all.good("stream-only-skippable", other_frame(skippable, ""));
    all.good("stream-every-kind",
             whole_stream(joined({stored_frame("stored\n"), huffman_example(), matches_example(),
                                  lines_example(), other_frame(skippable, "a note")},
                                 tiny(4))));
    for (const std::size_t count : {8U, 9U, 4096U, 4097U}) {
        all.good("stream-of-" + std::to_string(count), whole_stream(tiny(count)));
    }
    all.good("streams-joined", joined(joined(joined(empty, three_lines()), empty),
                                      joined(whole_stream(tiny(9)), empty)));
    all.add("streams-then-zeros", spell(three_lines()) + bytes(100, 0),
            {.output = "one\ntwo\nsix\n"});
}

void add_bad_edges(suite& all) {
    const bytes whole = spell(three_lines());
    const bytes output = "one\ntwo\nsix\n";
    const auto foreign = [&](const std::string& name, const bytes& input) {
        all.add(name, input, {"not-an-archive", 0, "", "an archive starts with a header"});
    };
    foreign("foreign-text", repeated("plain text\n", 6));
    foreign("foreign-short", "a");
    foreign("foreign-zeros", bytes(64, 0));

    const auto cut_at = [&](const std::string& name, std::size_t size, std::size_t output_size,
                            std::string_view rule) {
        all.add(name, whole.substr(0, size),
                {"truncated", size, output.substr(0, output_size), rule});
    };
    cut_at("truncated-to-nothing", 0, 0, "a header is whole");
    cut_at("truncated-in-magic", 2, 0, "a header is whole");
    cut_at("truncated-in-header", 44 + 39, 4, "a header is whole");
    cut_at("truncated-in-payload", 44 + 43, 4, "a payload is whole");
    cut_at("truncated-before-end", 3 * 44, 12, "a header is whole");
    cut_at("truncated-in-end", whole.size() - 1, 12, "a payload is whole");

    const auto followed_by = [&](const std::string& name, const bytes& more,
                                 std::string_view rule) {
        all.add(name, whole + more, {"damaged", whole.size(), output, rule});
    };
    followed_by("junk-short", "\n", "a header starts with the magic");
    followed_by("junk-long", bytes(50, 'x'), "a header starts with the magic");
    followed_by("junk-after-zeros", bytes(50, 0) + "x", "nothing follows the zeros");
    followed_by("stream-after-zeros", bytes(1, 0) + whole, "nothing follows the zeros");
    all.add("truncated-in-second-stream", whole + whole.substr(0, 3),
            {"truncated", whole.size() + 3, output, "a header is whole"});

    const auto flipped = [&](const std::string& name, std::size_t frame_number, std::size_t at,
                             std::string_view rule) {
        bytes archive = whole;
        archive[44 * frame_number + at] ^= 2;
        all.add(name, archive,
                {"damaged", 44 * frame_number, output.substr(0, 4 * frame_number), rule});
    };
    flipped("header-first-magic", 0, 1, "a header starts with the magic");
    flipped("header-later-magic", 1, 1, "a header starts with the magic");
    flipped("header-check", 1, 36, "the header check is right");
    flipped("header-version-flipped", 0, 4, "the header check is right");
    flipped("stored-checksum", 1, 40, "the block has its checksum");
    flipped("end-checksum", 3, 40, "the payload has its checksum");
}

void add_bad_headers(suite& all) {
    const frame line = stored_frame("one\n");
    const auto too_new = [&](const std::string& name, std::string_view rule, const frame& second) {
        all.bad(name, rule, whole_stream({line, second}), 1, "too-new");
    };
    too_new("version-2", "the version is known", with(line, &frame::version, 2));
    too_new("version-255", "the version is known", with(line, &frame::version, 255));
    too_new("kind-7", "the kind is known", with(line, &frame::kind, 7));
    too_new("kind-127", "the kind is known", with(line, &frame::kind, 127));
    all.bad("header-version-0", "the version is not 0", with(line, &frame::version, 0));
    all.bad("header-newlines", "newlines do not exceed the plain size",
            with(line, &frame::newlines, 5));

    constexpr std::string_view sizes = "the sizes fit the kind";
    all.limit("size-of-block", sizes,
              [](std::size_t excess) { return run_frame(max_size + excess, 'x'); });
    all.bad("size-huge", sizes, with(run_frame(1, 'x'), &frame::plain_size, 0xFFFFFFFF));
    all.bad("size-stored-empty", sizes, stored_frame(""));
    all.bad("size-stored-unequal", sizes, data_frame(stored, "one", "one\n"));
    all.bad("size-run-empty", sizes, run_frame(0, 'x'));
    all.bad("size-run-payload", sizes, data_frame(run, "xxx", "xx"));
    all.bad("size-huffman-no-payload", sizes, data_frame(huffman, "abc", ""));
    all.bad("size-huffman-grows", sizes,
            data_frame(huffman, "ab", table(1, 0, {{'a', {1, 1}}}) + hex("02")));
    all.bad("size-matches-only-check", sizes, data_frame(matches, "abcdef", ""));
    all.bad("size-matches-grows", sizes, data_frame(matches, "abcdef", segment("abcdef")));
    all.bad("size-lines-only-check", sizes, data_frame(lines, "abcdef", ""));
    all.bad("size-skippable-plain", sizes,
            with(other_frame(skippable, "x"), &frame::plain_size, 1));
    all.bad("size-skippable-payload", sizes,
            with(other_frame(skippable, ""), &frame::payload_size, max_size + 1));

    const auto resized = [&](const std::string& name, std::size_t faulty, number frame::*field,
                             number size) {
        frames stream = whole_stream(tiny(9));
        stream[faulty].*field = size;
        all.bad(name, sizes, stream, faulty);
    };
    resized("size-index-plain", 9, &frame::plain_size, 1);
    resized("size-index-empty", 9, &frame::payload_size, 24);
    resized("size-index-uneven", 9, &frame::payload_size, 24 + 16 * 9 - 1);
    resized("size-index-long", 9, &frame::payload_size, 24 + 16 * 4097);
    resized("size-end-plain", 10, &frame::plain_size, 1);
    resized("size-end-payload", 10, &frame::payload_size, 23);
}

void add_bad_blocks(suite& all) {
    const std::vector<std::pair<std::string, frame>> kinds = {{"stored", stored_frame("one\n")},
                                                              {"run", run_frame(9, '\n')},
                                                              {"huffman", huffman_example()},
                                                              {"matches", matches_example()},
                                                              {"lines", lines_example()}};
    for (const auto& [name, sound] : kinds) {
        all.bad(name + "-newlines", "the block has its number of newlines",
                with(sound, &frame::newlines, sound.newlines ^ 1));
        frame flipped = sound;
        if (sound.kind >= matches) {
            flipped.payload.back() ^= 1;
            all.bad(name + "-check", "a model's bytes have their checksum", flipped);
        } else if (sound.kind != stored) {
            flipped.checksum ^= number{1} << 63;
            all.bad(name + "-checksum", "the block has its checksum", flipped);
        }
    }
    all.bad("matches-checksum", "the block has its checksum",
            data_frame(matches, bytes(20, 'a'), segment(bytes(20, 'b'))));
    all.bad("skippable-checksum", "the payload has its checksum",
            with(other_frame(skippable, "a note"), &frame::checksum, 1));
}

void add_bad_order(suite& all) {
    const frames sound = three_lines();
    constexpr std::string_view offset = "a frame has its offset";
    all.bad("order-first-dropped", offset, {sound[1], sound[2], sound[3]}, 0);
    all.bad("order-last-dropped", offset, {sound[0], sound[1], sound[3]}, 2);
    all.bad("order-repeated", offset, {sound[0], sound[1], sound[1], sound[2], sound[3]}, 2);
    all.bad("order-swapped", offset, {sound[0], sound[2], sound[1], sound[3]}, 1);
    all.bad("order-end-dropped", offset, joined({sound[0]}, sound), 1);
    const frames other = whole_stream({stored_frame("ten\n"), stored_frame("two\n")});
    all.bad("order-foreign-frame", "a frame has its link", {sound[0], other[1], sound[2], sound[3]},
            1);
    const frames noted = whole_stream({other_frame(skippable, "a note")});
    all.bad("order-skippable-dropped", "a frame has its link", {noted[1]}, 0);

    constexpr std::string_view undue = "an index frame stands only where one is due";
    all.bad("index-too-early", undue, stream().add(tiny(8)).add_index().finish(), 8);
    frames twice = whole_stream(tiny(9));
    twice.insert(twice.begin() + 9, frame(twice[9]));
    all.bad("index-repeated", undue, twice, 10);
    all.bad("index-missing-at-end", "an index frame precedes the end of a long stream",
            stream().add(tiny(9)).finish(), 9);
    all.bad("index-missing-after-4096", "an index frame follows 4,096 frames",
            stream().add(tiny(4097)).finish(), 4096);
    all.bad("index-in-the-middle", "the end follows the last index",
            stream().add(tiny(9)).add_index().add(tiny(1)).add_index().finish(), 10);
}

void add_bad_sums(suite& all) {
    const auto patched = [&](const std::string& name, std::size_t faulty, std::size_t at,
                             const bytes& field) {
        frames stream = whole_stream(tiny(9));
        patch(stream[faulty], at, field);
        all.bad(name, faulty == 9 ? "an index lists its frames" : "an end frame sums its stream",
                stream, faulty);
    };
    patched("index-points-to-itself", 9, 0, little_endian(9 * 41, 8));
    patched("index-frame-count", 9, 8, little_endian(number{1} << 60, 8));
    patched("index-newline-count", 9, 16, little_endian(8, 8));
    patched("index-entry-payload-size", 9, 24, little_endian(2, 4));
    patched("index-entry-plain-size", 9, 28, little_endian(2, 4));
    patched("index-entry-newlines", 9, 32, little_endian(0, 4));
    patched("index-entry-checksum", 9, 36, little_endian(0, 4));
    patched("index-extra-entry", 9, 24 + 16 * 9, bytes(16, 0));
    patched("end-position", 10, 0, little_endian(0, 8));
    patched("end-newline-count", 10, 8, little_endian(8, 8));
    patched("end-index-size", 10, 16, little_endian(0, 4));
    patched("end-hash", 10, 20, little_endian(0, 4));

    frames flipped = whole_stream(tiny(9));
    flipped[9].payload[30] ^= 1;
    all.bad("index-checksum", "the payload has its checksum", flipped, 9);
}

}  // namespace

void add_frame_cases(suite& all) {
    add_good_streams(all);
    add_bad_edges(all);
    add_bad_headers(all);
    add_bad_blocks(all);
    add_bad_order(all);
    add_bad_sums(all);
}

}  // namespace forge
