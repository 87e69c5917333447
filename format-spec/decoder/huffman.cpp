// huffman.md: the table, the code and the code bits in tree order.

#include <algorithm>
#include <array>

#include "decoder.hpp"

namespace spec {
namespace {

using length_table = std::array<number, 256>;  // 0 for a value without a code

// The table

number read_exp_golomb(reader& in, number order) {
    number zeros = 0;
    while (in.bits(1) == 0) {
        require(++zeros <= 8, "a table's number has at most 8 zeros");
    }
    return (number{1} << (zeros + order)) + in.bits(zeros + order) - (number{1} << order);
}

length_table read_lengths(reader& in) {
    constexpr number one = 1 << 15;
    const number base = in.bits(3) + 1;
    const number width = in.bits(3);
    require(width <= 4, "a length has at most 4 bits");
    length_table result{};
    number sum = 0;
    for (number earliest = 0; sum < one;) {
        const number first = earliest + read_exp_golomb(in, 2);
        const number last = first + read_exp_golomb(in, 0);
        require(last <= 255, "a run of values ends by 255");
        for (number value = first; value <= last; ++value) {
            result[value] = base + in.bits(width);
            require(result[value] <= 15, "a length is at most 15");
            sum += one >> result[value];
        }
        earliest = last + 2;
    }
    require(sum == one, "a code is not oversubscribed");
    in.align();
    return result;
}

// From lengths to codes

struct group {
    number depth;
    node leaf;
};

std::vector<group> sorted_groups(const length_table& of) {
    std::vector<group> groups;
    for (number length = 1; length <= 15; ++length) {
        bytes list;
        for (number value = 0; value < 256; ++value) {
            if (of[value] == length) {
                list.push_back(static_cast<std::uint8_t>(value));
            }
        }
        for (number width = 8; !list.empty(); --width) {
            if (list.size() >= number{1} << width) {
                const auto cut = list.begin() + (1 << width);
                groups.push_back({length - width, {{}, bytes(list.begin(), cut), width}});
                list.erase(list.begin(), cut);
            }
        }
    }
    std::stable_sort(groups.begin(), groups.end(),
                     [](const group& a, const group& b) { return a.depth < b.depth; });
    return groups;
}

// The code bits

/// Returns the `count` symbols of a strip that reach `here`.
bytes read_node(reader& in, const node& here, number count) {
    const bool is_group = !here.symbols.empty();
    bytes stored(count);
    for (std::uint8_t& each : stored) {
        each = static_cast<std::uint8_t>(in.bits(is_group ? here.width : 1));
    }
    in.align();
    bytes symbols;
    if (is_group) {
        for (const std::uint8_t place : stored) {
            symbols.push_back(here.symbols[place]);
        }
        return symbols;
    }
    const auto ones = static_cast<number>(std::count(stored.begin(), stored.end(), 1));
    const std::array<bytes, 2> sides = {read_node(in, here.children[0], count - ones),
                                        read_node(in, here.children[1], ones)};
    std::array<number, 2> taken = {0, 0};
    for (const std::uint8_t side : stored) {
        symbols.push_back(sides[side][taken[side]++]);
    }
    return symbols;
}

}  // namespace

node read_table(reader& in) {
    node root;
    number code = 0;
    number depth = 0;
    for (const group& each : sorted_groups(read_lengths(in))) {
        code <<= each.depth - depth;
        depth = each.depth;
        node* here = &root;
        for (number bit = depth; bit-- > 0;) {
            here->children.resize(2);
            here = &here->children[(code >> bit) & 1];
        }
        *here = each.leaf;
        code += 1;
    }
    return root;
}

bytes read_coded_sequence(reader& in, number count) {
    const node root = read_table(in);
    bytes symbols;
    while (symbols.size() < count) {
        const bytes strip = read_node(in, root, std::min<number>(32768, count - symbols.size()));
        symbols.insert(symbols.end(), strip.begin(), strip.end());
    }
    return symbols;
}

}  // namespace spec
