// The table and the tree, which differ only in how they draw a code.

#include <algorithm>
#include <cmath>

#include "explain/listing_text.hpp"
#include "explain/view.hpp"

namespace huffstream::explain {
namespace {

/// With three decimals, whatever the locale.
std::string decimal(double value) {
    const auto thousandths = std::llround(value * 1000);
    return std::to_string(thousandths / 1000) + "." +
           std::to_string(1000 + thousandths % 1000).substr(1);
}

std::string ratio(std::uint64_t bits, std::uint64_t symbols) {
    return decimal(static_cast<double>(bits) / static_cast<double>(symbols));
}

std::string right_aligned(const std::string& text, std::size_t width) {
    return std::string(width - std::min(width, text.size()), ' ') + text;
}

std::string draw_table(const coded_message& message) {
    std::string text = "symbol     count  length  code\n";
    for (const std::byte symbol : by_frequency(message)) {
        const std::uint64_t count = message.counts[std::to_integer<std::size_t>(symbol)];
        text += left_aligned(symbol_name(symbol), 6) + right_aligned(std::to_string(count), 10) +
                right_aligned(std::to_string(message.code[symbol].length), 8) + "  " +
                to_string(message.code[symbol]) + "\n";
    }
    return text;
}

void draw_node(const coded_message& message, std::span<const std::uint64_t> weights,
               std::size_t index, const std::string& indent, std::string& text) {
    const huffman_code::node& node = message.code.tree()[index];
    text += std::to_string(weights[index]);
    if (node.is_leaf()) {
        text += "  " + symbol_name(node.symbol) + " = " + to_string(message.code[node.symbol]);
    }
    text += '\n';
    for (std::size_t bit = 0; bit < 2; ++bit) {
        if (node.children[bit] != 0) {
            const bool last = bit == 1 || node.children[1] == 0;
            text += indent + (last ? "└─" : "├─") + (bit == 1 ? "1─ " : "0─ ");
            draw_node(message, weights, node.children[bit], indent + (last ? "     " : "│    "),
                      text);
        }
    }
}

std::string draw_tree(const coded_message& message) {
    std::string text;
    draw_node(message, weights_of(message), 0, "", text);
    return text;
}

class terminal_view final : public view {
public:
    using drawing = std::string (*)(const coded_message&);

    terminal_view(const text_sink& output, drawing draw) : output_(output), draw_(draw) {}

    void begin_block(const block_facts& block) override {
        std::string text = (block.number == 1 ? "" : "\n") + title_of(block) + "\n";
        for (const std::string_view note : notes_on(block)) {
            text.append(note).append("\n");
        }
        output_(text);
    }

    void show(const coded_message& message) override {
        const bool is_block = message.name.empty();
        const std::uint64_t bits = message.code.cost(message.counts);
        output_("\n" + (is_block ? "" : title_of(message) + "\n") + draw_(message) + "\n" +
                "Code:  " + counted(bits, "bit") + ", " + ratio(bits, message.symbols.size()) +
                (is_block ? " bits per byte" : " bits per symbol") + "; entropy " +
                decimal(entropy(message.counts)) + "\n");
    }

    void end_block(const block_facts& block) override {
        std::string text =
            "Frame: " + ratio(std::uint64_t{8} * block.frame.size, block.plain.size()) +
            " bits per byte, its header included";
        if (block.is_modelled()) {
            text = "\n" + text + "; entropy of the block's bytes " +
                   decimal(entropy(count_bytes(block.plain)));
        }
        output_(text + "\n");
    }

    void finish(const totals& all) override {
        if (all.blocks == 0) {
            output_(std::string(empty_note) + "\n");
        } else if (all.blocks > 1) {
            output_("\nTotal: " + counted(all.plain_size, "byte") + " in " +
                    counted(all.blocks, "block") + ", an archive of " +
                    counted(all.archive_size, "byte") + ", " +
                    ratio(8 * all.archive_size, all.plain_size) + " bits per byte\n");
        }
    }

private:
    const text_sink& output_;
    drawing draw_;
};

}  // namespace

std::unique_ptr<view> make_table_view(const text_sink& output) {
    return std::make_unique<terminal_view>(output, draw_table);
}

std::unique_ptr<view> make_tree_view(const text_sink& output) {
    return std::make_unique<terminal_view>(output, draw_tree);
}

}  // namespace huffstream::explain
