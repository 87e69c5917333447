#include "huffman/lengths.hpp"

#include <algorithm>
#include <limits>
#include <span>

#include "base/bytes.hpp"
#include "huffman/regroup.hpp"

// Huffman's algorithm and package-merge (Larmore and Hirschberg, 1990) share one step: merge the
// sorted leaves with a sorted list of packages, and pair the result off into new packages.
// Huffman's algorithm reads the packages that it has just made.
// Package-merge repeats the step once for each allowed depth.

namespace huffstream::huffman {
namespace {

/// Weights in rising order, followed by two of `sentinel`.
template <class Weight>
using weights = std::array<Weight, alphabet_size + 2>;

template <class Weight>
constexpr Weight sentinel = std::numeric_limits<Weight>::max();

/// Entry k: how many leaves the first k packages hold directly.
using leaf_counts = std::array<std::uint16_t, alphabet_size>;

/// How many packages of the list below the first `packages` hold.
std::size_t packages_inside(const leaf_counts& leaves_taken, std::size_t packages) noexcept {
    return 2 * packages - leaves_taken[packages];
}

/// Makes the packages from `first` up to `last`. `below` and `made` may be the same list.
template <class Weight>
void merge_packages(const weights<Weight>& leaves, const weights<Weight>& below, std::size_t first,
                    std::size_t last, weights<Weight>& made, leaf_counts& leaves_taken) noexcept {
    std::size_t leaf = leaves_taken[first];
    for (std::size_t next = first; next < last; ++next) {
        const std::size_t package = 2 * next - leaf;
        made[next] = made[next + 1] = sentinel<Weight>;
        const Weight leaf_0 = leaves[leaf];
        const Weight leaf_1 = leaves[leaf + 1];
        const Weight package_0 = below[package];
        const Weight package_1 = below[package + 1];
        // This sums the two lightest of the four without a branch; a tie goes to the leaf. Leaves
        // 2, 9 and packages 4, 5 give min(2, 5) + min(9, 4) = 6, and use up one leaf.
        made[next] = std::min(leaf_0, package_1) + std::min(leaf_1, package_0);
        leaf += std::size_t{leaf_0 <= package_1} + std::size_t{leaf_1 <= package_0};
        leaves_taken[next + 1] = static_cast<std::uint16_t>(leaf);
    }
}

/// Runs package-merge. The unlimited Huffman tree bounds its work from both sides: at each depth it
/// needs no more packages than that tree has there or deeper, and its lightest packages are that
/// tree's own.
template <class Weight>
length_profile limit_depth(const weights<Weight>& leaves, std::size_t size,
                           const weights<Weight>& unlimited,
                           const leaf_counts& unlimited_taken) noexcept {
    std::array<std::size_t, max_code_length> needed{size - 1};
    for (std::size_t depth = 1; depth < max_code_length; ++depth) {
        needed[depth] = packages_inside(unlimited_taken, needed[depth - 1]);
    }

    std::array<leaf_counts, max_code_length> taken_by_depth;
    std::array<weights<Weight>, 2> lists;
    lists[max_code_length % 2][0] = lists[max_code_length % 2][1] = sentinel<Weight>;
    std::size_t count = 0;
    std::size_t shared = 0;
    for (std::size_t depth = max_code_length; depth-- > 0;) {
        count = std::min(needed[depth], (size + count) / 2);
        const std::size_t shared_below = shared;
        while (shared < count && packages_inside(unlimited_taken, shared + 1) <= shared_below) {
            ++shared;
        }
        weights<Weight>& made = lists[depth % 2];
        std::copy_n(unlimited.begin(), shared, made.begin());
        std::copy_n(unlimited_taken.begin(), shared + 1, taken_by_depth[depth].begin());
        merge_packages(leaves, lists[(depth + 1) % 2], shared, count, made, taken_by_depth[depth]);
        made[count] = made[count + 1] = sentinel<Weight>;
    }

    length_profile result{};
    for (std::size_t depth = 0, packages = size - 1; depth < max_code_length; ++depth) {
        result[depth] = taken_by_depth[depth][packages];
        packages = packages_inside(taken_by_depth[depth], packages);
    }
    return result;
}

/// `keys` are `count << 8 | value`, in rising order.
template <class Weight>
length_profile optimal_profile(std::span<const Weight> keys) noexcept {
    weights<Weight> leaves;
    std::transform(keys.begin(), keys.end(), leaves.begin(), [](Weight key) { return key >> 8; });
    leaves[keys.size()] = leaves[keys.size() + 1] = sentinel<Weight>;

    weights<Weight> unlimited{};
    leaf_counts leaves_taken;
    leaves_taken[0] = 0;
    merge_packages(leaves, unlimited, 0, keys.size() - 1, unlimited, leaves_taken);

    length_profile longer{};
    std::size_t packages = keys.size() - 1;
    for (std::size_t depth = 0; depth < max_code_length; ++depth) {
        longer[depth] = leaves_taken[packages];
        packages = packages_inside(leaves_taken, packages);
    }
    return packages == 0 ? longer : limit_depth(leaves, keys.size(), unlimited, leaves_taken);
}

template <class Weight>
code_lengths lengths_of(std::span<const Weight> keys, const length_profile& longer) noexcept {
    // Marks where the length drops, then one pass: a loop for each length would mispredict.
    std::array<std::uint8_t, alphabet_size + 1> drops{};
    for (std::size_t depth = 0; depth < max_code_length; ++depth) {
        ++drops[longer[depth]];
    }
    code_lengths lengths{};
    unsigned length = max_code_length;
    for (std::size_t i = 0; i < keys.size(); ++i) {
        length -= drops[i];
        lengths[keys[i] & 0xFF] = static_cast<std::uint8_t>(length);
    }
    return lengths;
}

}  // namespace

code_lengths optimal_lengths(const symbol_counts& counts, const kernels::kernel& kernel) {
    std::array<std::uint32_t, alphabet_size> keys;
    const std::span<const std::uint32_t> sorted(keys.data(),
                                                kernel.sort_counts(counts.data(), keys.data()));
    return lengths_of(sorted, optimal_profile(sorted));
}

code_lengths quick_lengths(const symbol_counts& counts, const kernels::kernel& kernel) {
    std::array<std::uint32_t, alphabet_size> keys;
    const std::span<const std::uint32_t> sorted(keys.data(),
                                                kernel.sort_counts(counts.data(), keys.data()));
    return lengths_of(sorted, regroup(sorted, optimal_profile(sorted)));
}

code_lengths optimal_lengths(const wide_counts& counts) {
    std::array<std::uint64_t, alphabet_size> keys{};
    std::size_t size = 0;
    for (std::size_t value = 0; value < alphabet_size; ++value) {
        if (counts[value] != 0) {
            keys[size++] = counts[value] << 8 | value;
        }
    }
    std::sort(keys.data(), keys.data() + size);
    const std::span<const std::uint64_t> sorted(keys.data(), size);
    return lengths_of(sorted, optimal_profile(sorted));
}

coded_symbols::coded_symbols(const code_lengths& lengths) noexcept {
    std::size_t found = 0;
    for (std::size_t word = 0; word < alphabet_size; word += 8) {
        if (load<std::uint64_t>(&lengths[word]) == 0) {
            continue;
        }
        for (std::size_t value = word; value < word + 8; ++value) {
            values[found] = static_cast<std::uint8_t>(value);
            found += std::size_t{lengths[value] != 0};
        }
    }
    size = found;
}

std::uint64_t coded_bits(const symbol_counts& counts, const code_lengths& lengths) noexcept {
    std::uint64_t bits = 0;
    for (std::size_t value = 0; value < alphabet_size; ++value) {
        bits += std::uint64_t{counts[value]} * lengths[value];
    }
    return bits;
}

}  // namespace huffstream::huffman
