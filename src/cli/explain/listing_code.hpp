#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "explain/listing_line.hpp"

namespace huffstream::explain {

/// Any prefix code: unlike a `huffman_code` it need not be canonical, complete or short. Faults
/// are `listing_fault`.
class prefix_code {
public:
    /// `line` is where the entry stands, for messages.
    void add(entry next, std::uint64_t line);

    [[nodiscard]] bool empty() const noexcept { return entries_.empty(); }

    /// Whether these 0s and 1s are some symbol's code.
    [[nodiscard]] bool has(std::string_view bits) const noexcept;

    /// Follows one bit of a message, and returns the symbol that it completes, if any.
    std::string_view follow(bool bit);

    /// The bits that were followed since the last whole code.
    [[nodiscard]] std::string leftover() const;

private:
    struct node {
        /// 0 where there is none.
        std::array<std::uint32_t, 2> children{};
        /// The first entry whose code ends here or passes through, and how far into that code.
        std::uint32_t owner = 0;
        std::uint32_t depth = 0;
    };

    struct placed_entry : entry {
        std::uint64_t line;
    };

    [[nodiscard]] bool is_leaf(std::size_t index) const noexcept;
    void check_free(const placed_entry& next) const;

    std::vector<node> nodes_{1};
    std::vector<placed_entry> entries_;
    std::map<std::string, std::uint64_t> lines_by_symbol_;
    std::size_t at_ = 0;
};

}  // namespace huffstream::explain
