#include "options/values.hpp"

#include <stdexcept>

#include <huffstream/huffstream.hpp>

#include "common/numbers.hpp"

namespace huffstream::cli {
namespace {

struct range {
    std::uint64_t begin = 0;
    std::uint64_t end = to_end;
};

/// The two numbers of "A:B"; one that is left out is taken from `whole`.
range parse_ends(std::string_view text, range whole,
                 std::optional<std::uint64_t> (*convert)(std::string_view), const char* example) {
    const std::size_t colon = text.find(':');
    if (colon != std::string_view::npos) {
        const auto first = colon == 0 ? whole.begin : convert(text.substr(0, colon));
        const auto last = colon + 1 == text.size() ? whole.end : convert(text.substr(colon + 1));
        if (first && last) {
            return {*first, *last};
        }
    }
    throw std::invalid_argument(std::string("expected a range A:B, such as ") + example);
}

range in_order(range ends) {
    if (ends.begin > ends.end) {
        throw std::invalid_argument("the range is reversed: it ends before it starts");
    }
    return ends;
}

}  // namespace

std::size_t parse_block_size(std::string_view text) {
    const auto size = to_size(text);
    if (!size || *size < min_block_size || *size > max_block_size) {
        throw std::invalid_argument("expected a size from 1K to 16M");
    }
    return *size;
}

byte_range parse_byte_range(std::string_view text) {
    const range ends = in_order(parse_ends(text, {}, to_size, "0:4096, 1M: or :64K"));
    return {ends.begin, ends.end};
}

line_range parse_line_range(std::string_view text) {
    const range ends = parse_ends(text, {1, to_end}, to_number, "10:20, 10: or :20");
    if (ends.begin == 0 || ends.end == 0) {
        throw std::invalid_argument("lines are counted from 1");
    }
    return {in_order(ends).begin, ends.end};
}

archive_part parse_part(std::string_view text) {
    const std::size_t slash = text.find('/');
    if (slash != std::string_view::npos) {
        const auto number = to_number(text.substr(0, slash));
        const auto count = to_number(text.substr(slash + 1));
        if (number && count && *number >= 1 && *number <= *count) {
            return {*number, *count};
        }
    }
    throw std::invalid_argument("expected K/N with K from 1 to N, such as 2/8");
}

explain::style parse_style(std::string_view text) {
    if (text.empty()) {
        return explain::style::table;
    }
    if (const auto style = explain::style_named(text)) {
        return *style;
    }
    throw std::invalid_argument("expected table, tree, dot or bits");
}

std::string parse_suffix(std::string_view text) {
    if (text.empty() || text.find('/') != std::string_view::npos) {
        throw std::invalid_argument("a suffix cannot be empty or hold a slash");
    }
    return std::string(text);
}

}  // namespace huffstream::cli
