#include "explain/view.hpp"

#include <algorithm>
#include <functional>

#include "explain/listing_text.hpp"

namespace huffstream::explain {

coded_message::coded_message(std::string_view purpose, std::span<const std::byte> content)
    : name(purpose),
      symbols(content),
      counts(count_bytes(content)),
      code(huffman_code::from_counts(counts)) {}

coded_message::coded_message(std::string_view purpose, std::span<const std::byte> content,
                             const huffman_code::length_table& lengths)
    : name(purpose),
      symbols(content),
      counts(count_bytes(content)),
      code(huffman_code::from_lengths(lengths)) {}

std::string title_of(const block_facts& block) {
    return "Block " + std::to_string(block.number) + ": " + counted(block.plain.size(), "byte") +
           " at offset " + std::to_string(block.frame.offset) + ", in a " +
           std::string(block.frame.kind) + " frame of " + counted(block.frame.size, "byte");
}

std::string title_of(const coded_message& sequence) {
    return "Sequence \"" + std::string(sequence.name) +
           "\": " + counted(sequence.symbols.size(), "symbol");
}

std::vector<std::string_view> notes_on(const block_facts& block) {
    if (block.frame.kind == "stored") {
        return {"This frame uses no code, since coding would not shrink the block.",
                "Shown is the block's optimal code."};
    }
    if (block.frame.kind == "run") {
        return {"This frame uses no code: it holds its one byte value once.",
                "Shown is the textbook code for a lone symbol."};
    }
    if (block.is_modelled()) {
        return {"A model turned the block into sequences, each with its own code.",
                "Those that the frame holds without a code are not shown."};
    }
    return {};
}

std::vector<std::byte> by_frequency(const coded_message& message) {
    std::vector<std::byte> symbols;
    for (std::size_t value = 0; value < message.counts.size(); ++value) {
        if (const auto symbol = static_cast<std::byte>(value); message.code[symbol].length != 0) {
            symbols.push_back(symbol);
        }
    }
    std::ranges::stable_sort(symbols, std::greater(), [&](std::byte symbol) {
        return message.counts[std::to_integer<std::size_t>(symbol)];
    });
    return symbols;
}

std::vector<std::uint64_t> weights_of(const coded_message& message) {
    const auto nodes = message.code.tree();
    std::vector<std::uint64_t> weights(nodes.size());
    // Children follow their parent, so going backward meets them first.
    for (std::size_t index = nodes.size(); index-- > 0;) {
        if (nodes[index].is_leaf()) {
            weights[index] = message.counts[std::to_integer<std::size_t>(nodes[index].symbol)];
        }
        for (const std::size_t child : nodes[index].children) {
            weights[index] += child == 0 ? 0 : weights[child];
        }
    }
    return weights;
}

std::string left_aligned(std::string text, std::size_t width) {
    text.resize(std::max(text.size(), width), ' ');
    return text;
}

}  // namespace huffstream::explain
