#pragma once

// lines.md: what the payload's parts hand to the putting together of the block.

#include <optional>
#include <string>

#include "decoder.hpp"

namespace spec {

/// Texts with a slot between each two, so there is one more text than columns.
struct line_template {
    std::vector<std::string> texts = {""};
    std::vector<number> columns;
};

struct step {
    bool up;
    number size;
};

struct column {
    number size = 0;
    std::optional<number> key;  // 0 for the template, otherwise a column's name + 1
    bytes symbols;
    std::vector<std::string> literals;

    number symbols_taken = 0;
    number literals_taken = 0;
    std::string last_value;
    std::optional<step> last_step;
    std::vector<std::string> history;
};

struct line_parts {
    std::vector<line_template> templates;
    std::vector<number> pieces;
    std::vector<column> columns;
};

/// The amount of the symbol that is `k` after its run's first.
inline number read_amount(reader& in, number k) {
    return read_number(in, k, {4, 0, 64});
}

/// Reads the fields, and makes the block.
bytes put_together(reader& in, line_parts& parts, number size);

}  // namespace spec
