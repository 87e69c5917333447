// The textbook listing, which listing_parser reads back.

#include <array>

#include "explain/listing_text.hpp"
#include "explain/view.hpp"

namespace huffstream::explain {
namespace {

constexpr std::size_t bits_per_line = 72;
constexpr std::size_t output_step = std::size_t{1} << 16;

/// One # would not do: "# 101" gives the symbol # a code.
constexpr std::string_view commented_out = "## ";

class bits_view final : public view {
public:
    explicit bits_view(const text_sink& output) : output_(output) {}

    void begin_block(const block_facts& block) override {
        std::string text = block.number == 1 ? "" : "\n";
        text += "block " + std::to_string(block.number) + "\n# " + title_of(block) + "\n";
        for (const std::string_view note : notes_on(block)) {
            text.append("# ").append(note).append("\n");
        }
        output_(text);
    }

    void show(const coded_message& message) override {
        if (message.name.empty()) {
            list(message, "");
        } else {
            output_("\n# " + title_of(message) + "\n");
            list(message, commented_out);
        }
    }

    void end_block(const block_facts& block) override {
        if (block.is_modelled()) {
            output_(
                "\n# Sequences mean nothing without their model. So that --from-bits can restore\n"
                "# the block, here it is in its optimal code.\n");
            list(coded_message("", block.plain), "");
        }
    }

    void finish(const totals& all) override {
        if (all.blocks == 0) {
            output_("# " + std::string(empty_note) + "\nmessage (0 bytes):\n");
        }
    }

private:
    void list(const coded_message& message, std::string_view prefix) const {
        std::array<std::string, 256> codes;
        std::string text;
        for (const std::byte symbol : by_frequency(message)) {
            std::string& bits = codes[std::to_integer<std::size_t>(symbol)];
            bits = to_string(message.code[symbol]);
            text.append(prefix).append(left_aligned(symbol_name(symbol), 5)).append(bits) += '\n';
        }
        text.append(prefix).append("message (" + counted(message.symbols.size(), "byte") + "):");

        // Lines break between codes, so that each can be decoded by eye.
        std::size_t column = bits_per_line;
        for (const std::byte symbol : message.symbols) {
            const std::string& bits = codes[std::to_integer<std::size_t>(symbol)];
            if (column + bits.size() > bits_per_line) {
                text += '\n';
                if (text.size() >= output_step) {
                    output_(text);
                    text.clear();
                }
                text += prefix;
                column = 0;
            }
            text += bits;
            column += bits.size();
        }
        output_(text += '\n');
    }

    const text_sink& output_;
};

}  // namespace

std::unique_ptr<view> make_bits_view(const text_sink& output) {
    return std::make_unique<bits_view>(output);
}

}  // namespace huffstream::explain
