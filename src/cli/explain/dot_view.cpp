// One Graphviz graph, with a box for each block, since most output formats hold only one graph.

#include "explain/listing_text.hpp"
#include "explain/view.hpp"

namespace huffstream::explain {
namespace {

constexpr std::string_view preamble = R"(digraph huffman {
  graph [fontname="Helvetica", fontsize=11, ordering=out, nodesep=0.3, ranksep=0.3, color=gray70];
  node [fontname="Helvetica", fontsize=11, shape=ellipse, width=0.4, height=0.4, margin=0.04];
  edge [fontname="Helvetica", fontsize=11, arrowhead=none];
)";

/// Graphviz reads backslashes and HTML entities even inside quotes.
std::string escaped(std::string_view text) {
    std::string result;
    for (const char character : text) {
        if (character == '"' || character == '\\') {
            result += '\\';
        }
        result += character;
        result += character == '&' ? "amp;" : "";
    }
    return result;
}

class dot_view final : public view {
public:
    explicit dot_view(const text_sink& output) : output_(output) {}

    void begin_block(const block_facts& block) override {
        if (block.number == 1) {
            output_(preamble);
        }
        std::string label = escaped(title_of(block));
        for (const std::string_view note : notes_on(block)) {
            label += "\\n" + escaped(note);
        }
        output_("  subgraph cluster_block" + std::to_string(block.number) + " {\n    label=\"" +
                label + "\";\n");
        codes_before_block_ = codes_;
    }

    void show(const coded_message& message) override {
        ++codes_;
        if (message.name.empty()) {
            output_(draw(message, "    "));
        } else {
            output_("    subgraph cluster_code" + std::to_string(codes_) + " {\n      label=\"" +
                    escaped(title_of(message)) + "\";\n" + draw(message, "      ") + "    }\n");
        }
    }

    void end_block(const block_facts& block) override {
        // Graphviz leaves out a box that has no node.
        if (codes_ == codes_before_block_) {
            output_("    none" + std::to_string(block.number) +
                    " [shape=plaintext, label=\"no code\"];\n");
        }
        output_("  }\n");
    }

    void finish(const totals& all) override {
        if (all.blocks == 0) {
            output_(std::string(preamble) + "  label=\"" + escaped(empty_note) + "\";\n");
        }
        output_("}\n");
    }

private:
    [[nodiscard]] std::string node_name(std::size_t index) const {
        return "n" + std::to_string(codes_) + "_" + std::to_string(index);
    }

    [[nodiscard]] std::string draw(const coded_message& message, const std::string& indent) const {
        const auto nodes = message.code.tree();
        const auto weights = weights_of(message);
        std::string text;
        for (std::size_t index = 0; index < nodes.size(); ++index) {
            const huffman_code::node& node = nodes[index];
            const std::string weight = std::to_string(weights[index]);
            text += indent + node_name(index) + " [label=\"";
            if (node.is_leaf()) {
                text += escaped(symbol_name(node.symbol)) + ": " + weight + "\\n" +
                        to_string(message.code[node.symbol]) +
                        "\", shape=box, style=\"rounded,filled\", fillcolor=\"#dbeafe\", "
                        "margin=0.08];\n";
            } else {
                text += weight + "\"];\n";
            }
            for (std::size_t bit = 0; bit < 2; ++bit) {
                if (node.children[bit] != 0) {
                    text += indent + node_name(index) + " -> " + node_name(node.children[bit]) +
                            " [label=\" " + std::to_string(bit) + " \"];\n";
                }
            }
        }
        return text;
    }

    const text_sink& output_;
    std::uint64_t codes_ = 0;
    std::uint64_t codes_before_block_ = 0;
};

}  // namespace

std::unique_ptr<view> make_dot_view(const text_sink& output) {
    return std::make_unique<dot_view>(output);
}

}  // namespace huffstream::explain
