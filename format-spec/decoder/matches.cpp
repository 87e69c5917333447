// matches.md: the match model.

#include <array>

#include "decoder.hpp"

namespace spec {
namespace {

struct binnings {
    binning run, length, offset;
};

constexpr std::array<binnings, 3> binnings_by_precision = {{
    {{3, 1, 18}, {3, 1, 18}, {2, 0, 25}},
    {{4, 2, 18}, {5, 2, 18}, {3, 1, 25}},
    {{6, 2, 18}, {7, 3, 18}, {4, 3, 25}},
}};

std::array<number, 3> updated(std::array<number, 3> recent, number offset_number) {
    const auto [a, b, c] = recent;
    switch (offset_number) {
        case 0:
            return {a, b, c};
        case 1:
            return {b, a, c};
        case 2:
            return {c, a, b};
        default:
            return {offset_number - 2, a, b};
    }
}

void read_segment(reader& in, number size, bytes& output) {
    const number head = read_varint(in);
    const number copies = head / 4;
    const number precision = head % 4;
    const number literal_count = read_varint(in);
    require(copies < 1 << 16, "a segment has under 2^16 copies");
    require(literal_count < 1 << 18, "a segment has under 2^18 literals");
    require(precision <= 2, "the precision is at most 2");
    require(precision == 0 || copies > 0, "the precision is 0 without copies");
    require(literal_count + copies > 0, "a segment is not empty");
    require(literal_count + 2 * copies <= size - output.size(),
            "a segment's counts fit its output");

    const bytes literals = read_sequence(in, literal_count);
    const bytes runs = read_sequence(in, copies);
    const bytes lengths = read_sequence(in, copies);
    const bytes offsets = read_sequence(in, copies);

    const auto append = [&](std::uint8_t byte) {
        require(output.size() < size, "matches do not exceed their size");
        output.push_back(byte);
    };
    const binnings& bins = binnings_by_precision[precision];
    std::array<number, 3> recent = {1, 2, 4};
    number next_literal = 0;
    for (number copy = 0; copy < copies; ++copy) {
        const number run_size = read_number(in, runs[copy], bins.run);
        const number length = read_number(in, lengths[copy], bins.length);
        recent = updated(recent, read_number(in, offsets[copy], bins.offset));
        require(run_size <= literal_count - next_literal, "a run's literals are there");
        for (number i = 0; i < run_size; ++i) {
            append(literals[next_literal++]);
        }
        require(recent[0] <= output.size(), "an offset stays within the output");
        for (number i = 0; i < length + 2; ++i) {
            append(output[output.size() - recent[0]]);
        }
    }
    in.align();
    while (next_literal < literal_count) {
        append(literals[next_literal++]);
    }
}

}  // namespace

bytes read_matches(reader& in, number size) {
    bytes output;
    while (output.size() < size) {
        read_segment(in, size, output);
    }
    return output;
}

}  // namespace spec
