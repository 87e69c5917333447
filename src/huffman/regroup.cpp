#include "huffman/regroup.hpp"

#include <array>
#include <bit>
#include <limits>

// A tree's shape is given by how many inner nodes lie above each depth. The search lets each of
// those numbers differ by one from the optimal tree's, and finds the cheapest such shape by dynamic
// programming. A wider search found trees only 1% quicker.

namespace huffstream::huffman {
namespace {

/// One inner node fewer, as many, or one more.
constexpr std::size_t choices = 3;
constexpr std::size_t depths = max_code_length + 2;

// Prices, in 1/65,536 of a bit for each symbol. A pass is worth 1/40 of a bit.
constexpr std::uint64_t bit_price = 65536;
constexpr std::uint64_t pass_price = bit_price / 40;
/// The price of setting up a group, spread over all the symbols.
constexpr std::uint64_t group_price = pass_price / 32;
constexpr std::uint64_t infinite_price = std::numeric_limits<std::uint64_t>::max() / 2;

/// If the first search gives up too much size, a second weighs size three times as much.
constexpr std::array<std::uint64_t, 2> size_weights{1, 3};

struct grouping {
    /// The price of the passes that the groups' widths spare each symbol.
    std::uint16_t saving;
    std::uint16_t set_up;
};

/// By the number of symbols of one length.
constexpr auto groupings = [] {
    std::array<grouping, alphabet_size + 1> table{};
    for (unsigned size = 1; size <= alphabet_size; ++size) {
        std::uint64_t widths = 0;
        for (unsigned width = 0; width <= 8; ++width) {
            widths += width * (size & 1U << width);
        }
        table[size] = {
            static_cast<std::uint16_t>(pass_price * widths / size),
            static_cast<std::uint16_t>(group_price * static_cast<unsigned>(std::popcount(size)))};
    }
    return table;
}();

class shape_search {
public:
    shape_search(std::span<const std::uint32_t> keys, const length_profile& optimal) noexcept
        : symbols_(static_cast<int>(keys.size())) {
        for (std::size_t i = 0; i < keys.size(); ++i) {
            prefix_sums_[i + 1] = prefix_sums_[i] + (keys[i] >> 8);
        }
        int inner = 1;
        for (std::size_t depth = 0; depth <= max_code_length; ++depth) {
            above_[depth + 1] = above_[depth] + inner;
            if (depth < max_code_length) {
                inner = 2 * inner - (optimal[depth] - optimal[depth + 1]);
            }
        }
    }

    [[nodiscard]] std::uint64_t bits(const length_profile& profile) const noexcept {
        std::uint64_t sum = 0;
        for (const std::uint16_t longer : profile) {
            sum += prefix_sums_[longer];
        }
        return sum;
    }

    /// Returns the cheapest shape when a bit costs `size_weight` times its usual price.
    [[nodiscard]] length_profile cheapest(std::uint64_t size_weight) const noexcept {
        // A state is the choices at one depth and the next.
        std::array<std::array<std::array<std::uint8_t, choices>, choices>, depths> earlier{};
        prices best = all_infinite();
        best[1][1] = 0;
        for (std::size_t depth = 1; depth <= max_code_length; ++depth) {
            prices next = all_infinite();
            const std::uint64_t symbol_price = depth * (size_weight * bit_price + pass_price);
            for (std::size_t b = 0; b < choices; ++b) {
                for (std::size_t c = 0; c < choices; ++c) {
                    const int longer = longer_than(depth, b, c);
                    if (longer < 0 || above(depth + 1, c) < above(depth, b) ||
                        above(depth + 1, c) >= symbols_) {
                        continue;
                    }
                    for (std::size_t a = 0; a < choices; ++a) {
                        const int size = longer_than(depth - 1, a, b) - longer;
                        if (best[a][b] == infinite_price || size < 0) {
                            continue;
                        }
                        const std::uint64_t total = best[a][b] + price(longer, size, symbol_price);
                        earlier[depth][b][c] = total < next[b][c] ? static_cast<std::uint8_t>(a)
                                                                  : earlier[depth][b][c];
                        next[b][c] = total < next[b][c] ? total : next[b][c];
                    }
                }
            }
            best = next;
        }

        // No inner node may lie at the greatest depth, which the optimal tree's choices ensure.
        length_profile profile{};
        for (std::size_t depth = max_code_length, b = 1, c = 1; depth > 0; --depth) {
            const std::size_t a = earlier[depth][b][c];
            profile[depth - 1] = static_cast<std::uint16_t>(longer_than(depth - 1, a, b));
            c = b;
            b = a;
        }
        return profile;
    }

private:
    using prices = std::array<std::array<std::uint64_t, choices>, choices>;

    static prices all_infinite() noexcept {
        prices all;
        all.fill({infinite_price, infinite_price, infinite_price});
        return all;
    }

    [[nodiscard]] int above(std::size_t depth, std::size_t choice) const noexcept {
        return above_[depth] + static_cast<int>(choice) - 1;
    }

    /// A tree cut off at `depth` has one more leaf than it has inner nodes above the cut.
    [[nodiscard]] int longer_than(std::size_t depth, std::size_t choice,
                                  std::size_t next_choice) const noexcept {
        const int inner_here = above(depth + 1, next_choice) - above(depth, choice);
        return symbols_ - (above(depth, choice) + 1 - inner_here);
    }

    /// The price of giving one length to the `size` symbols that follow the `lighter` lightest.
    [[nodiscard]] std::uint64_t price(int lighter, int size,
                                      std::uint64_t symbol_price) const noexcept {
        const auto first = static_cast<std::size_t>(lighter);
        const auto count = static_cast<std::size_t>(size);
        return (prefix_sums_[first + count] - prefix_sums_[first]) *
                   (symbol_price - groupings[count].saving) +
               std::uint64_t{prefix_sums_[static_cast<std::size_t>(symbols_)]} *
                   groupings[count].set_up;
    }

    int symbols_;
    /// Entry i: the sum of the i smallest counts.
    std::array<std::uint32_t, alphabet_size + 1> prefix_sums_{};
    /// Entry d: the optimal tree's inner nodes above depth d.
    std::array<int, depths> above_{};
};

}  // namespace

length_profile regroup(std::span<const std::uint32_t> keys,
                       const length_profile& optimal) noexcept {
    const shape_search search(keys, optimal);
    const std::uint64_t least = search.bits(optimal);
    for (const std::uint64_t size_weight : size_weights) {
        const length_profile profile = search.cheapest(size_weight);
        if (search.bits(profile) - least <= least / regroup_tolerance) {
            return profile;
        }
    }
    return optimal;
}

}  // namespace huffstream::huffman
