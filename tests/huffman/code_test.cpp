#include <algorithm>
#include <map>
#include <numeric>
#include <string>
#include <tuple>
#include <vector>

#include <doctest/doctest.h>

#include "base/malformed.hpp"
#include "huffman/canonical.hpp"
#include "huffman/table.hpp"
#include "kernels/select.hpp"
#include "support/samples.hpp"

using namespace huffstream;
using namespace huffstream::huffman;

namespace {

/// The least cost by trying every tree: at each depth, end the commonest symbol left or go deeper.
class exhaustive_optimum {
public:
    explicit exhaustive_optimum(const symbol_counts& counts) {
        std::copy_if(counts.begin(), counts.end(), std::back_inserter(rest_),
                     [](auto count) { return count != 0; });
        std::sort(rest_.begin(), rest_.end());
        std::partial_sum(rest_.begin(), rest_.end(), rest_.begin());
        known_.resize(16 * (rest_.size() + 1) * (rest_.size() + 1));
    }

    std::uint64_t cost() { return cost(0, rest_.size(), 1); }

private:
    std::uint64_t cost(std::size_t depth, std::size_t left, std::size_t free) {
        if (left <= free) {
            return 0;
        }
        if (free == 0 || depth == 15) {
            return 1ULL << 60;
        }
        auto& known = known_[(depth * (rest_.size() + 1) + left) * (rest_.size() + 1) + free];
        if (known == 0) {
            known = std::min(cost(depth, left - 1, free - 1),
                             rest_[left - 1] + cost(depth + 1, left, 2 * free));
        }
        return known;
    }

    std::vector<std::uint64_t> rest_;
    std::vector<std::uint64_t> known_;
};

/// Counts spread over so many orders of magnitude that the plain tree is often too deep.
symbol_counts random_counts(std::uint64_t seed) {
    test::random_source random(seed);
    symbol_counts counts{};
    const std::size_t spread = 1 + random.below(17);
    for (std::size_t i = random.below(seed % 16 == 0 ? 900 : 90); i > 0; --i) {
        counts[random.below(256)] = 1 + random.below(std::size_t{1} << random.below(spread));
    }
    counts[seed % 128] += 1;
    counts[128 + seed % 100] += 1;
    return counts;
}

bool is_complete(const code_lengths& lengths) {
    std::uint32_t taken = 0;
    for (const auto value : coded_symbols(lengths)) {
        taken += lengths[value] <= 15 ? 32768 >> lengths[value] : 1 << 20;
    }
    return taken == 32768;
}

std::string spelled(codeword word) {
    std::string text;
    for (int bit = word.length - 1; bit >= 0; --bit) {
        text += (word.bits >> bit & 1) != 0 ? '1' : '0';
    }
    return text;
}

std::size_t table_size(const code_lengths& lengths) {
    std::array<std::uint8_t, table_capacity> table{};
    return write_table(lengths, table);
}

/// Why the table is refused. `bits` are in the order read; spaces are for the eye.
std::string fault_of(std::string bits) {
    std::erase(bits, ' ');
    std::vector<std::uint8_t> table((bits.size() + 7) / 8);
    for (std::size_t i = 0; i < bits.size(); ++i) {
        table[i / 8] |= (bits[i] - '0') << i % 8;
    }
    code_lengths lengths;
    try {
        read_table(table, lengths);
    } catch (const malformed& fault) {
        return fault.what();
    }
    return "none";
}

}  // namespace

TEST_CASE("the textbook counts give lengths 4, 4, 3, 3, 3, 1 and 224 bits") {
    symbol_counts counts{};
    std::ranges::copy(std::array{5, 9, 12, 13, 16, 45}, &counts['a']);
    const auto lengths = optimal_lengths(counts, kernels::active());
    CHECK(std::vector<int>(&lengths['a'], &lengths['g']) == std::vector{4, 4, 3, 3, 3, 1});
    CHECK(coded_bits(counts, lengths) == 224);

    const auto words = canonical_code(lengths).codewords();
    std::string all;
    for (int symbol = 'a'; symbol <= 'f'; ++symbol) {
        all += spelled(words[symbol]) + " ";
    }
    CHECK(all == "1110 1111 100 101 110 0 ");
}

TEST_CASE("lengths cost exactly the optimum, whatever the kernel or the width of the counts") {
    int limited = 0;
    for (std::uint64_t seed = 0; seed < 400; ++seed) {
        INFO("seed ", seed);
        const auto counts = random_counts(seed);
        wide_counts wide{};
        std::ranges::copy(counts, wide.begin());
        const auto lengths = optimal_lengths(wide);
        CHECK(is_complete(lengths));
        CHECK(coded_bits(counts, lengths) == exhaustive_optimum(counts).cost());
        for (const auto* kernel : kernels::available()) {
            CHECK(optimal_lengths(counts, *kernel) == lengths);
        }
        limited += std::ranges::max(lengths) == 15 ? 1 : 0;
    }
    CHECK(limited > 50);
}

TEST_CASE("Fibonacci counts are limited to 15 bits at the least cost") {
    symbol_counts counts{1, 1};
    for (std::size_t size = 3; size <= 34; ++size) {
        counts[size - 1] = counts[size - 2] + counts[size - 3];
        const auto lengths = optimal_lengths(counts, kernels::active());
        CHECK(is_complete(lengths));
        CHECK(coded_bits(counts, lengths) == exhaustive_optimum(counts).cost());
    }
}

TEST_CASE("of equal counts, the lower byte values get the longer codes") {
    const auto lengths = optimal_lengths(symbol_counts{7, 7, 7}, kernels::active());
    CHECK(lengths == code_lengths{2, 2, 1});
}

TEST_CASE("quick lengths are complete, within 0.2% of the optimum, and form fewer groups") {
    std::size_t optimal_groups = 0;
    std::size_t quick_groups = 0;
    for (std::uint64_t seed = 0; seed < 3000; ++seed) {
        INFO("seed ", seed);
        const auto counts = random_counts(seed);
        const auto optimal = optimal_lengths(counts, kernels::active());
        const auto quick = quick_lengths(counts, kernels::active());
        REQUIRE(is_complete(quick));
        CHECK(std::ranges::equal(coded_symbols(quick), coded_symbols(optimal)));
        CHECK(coded_bits(counts, quick) * 1000 <= coded_bits(counts, optimal) * 1002);
        optimal_groups += canonical_code(optimal).groups().size();
        quick_groups += canonical_code(quick).groups().size();
    }
    CHECK(quick_groups < optimal_groups * 0.85);
}

TEST_CASE("canonical codes have their lengths, and none is a prefix of another") {
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
        const auto lengths = optimal_lengths(random_counts(seed), kernels::active());
        const canonical_code code(lengths);
        const auto words = code.codewords();
        std::string before = "/";
        for (const auto symbol : code.symbols()) {
            const auto word = spelled(words[symbol]);
            CHECK(word.size() == lengths[symbol]);
            CHECK((before < word && !word.starts_with(before)));
            before = word;
        }
        CHECK(code.symbols().size() == coded_symbols(lengths).size);
    }
}

TEST_CASE("a table gives back its lengths, and no shorter piece of it does") {
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
        const auto lengths = optimal_lengths(random_counts(seed), kernels::active());
        std::array<std::uint8_t, table_capacity> table{};
        const std::size_t size = write_table(lengths, table);
        code_lengths back;
        CHECK(read_table(table, back) == size);
        CHECK(back == lengths);
        CHECK_THROWS_AS(read_table({table.data(), seed % size}, back), malformed);
    }
}

TEST_CASE("tables are small, and the largest fits its room") {
    symbol_counts five{};
    for (const int value : {3, 40, 97, 150, 201}) {
        five[value] = value;
    }
    CHECK(table_size(optimal_lengths(five, kernels::active())) < 10);

    for (std::size_t period = 2; period <= 257; ++period) {
        symbol_counts counts{};
        for (std::size_t value = 0; value < 256; ++value) {
            counts[value] = (value + 1) % period == 0 ? 0 : 1 << (value < 18 ? value : 0);
        }
        CHECK(table_size(optimal_lengths(counts, kernels::active())) + 8 <= table_capacity);
    }
}

TEST_CASE("impossible tables are refused, each with its cause") {
    CHECK(fault_of("000 000 100 010") == "none");
    CHECK(fault_of("000 000 100 010 0001") == "its code table has padding bits that are not zero");
    CHECK(fault_of("000 000 100 1") == "its code table is incomplete");
    CHECK(fault_of("000 000 100 011") == "its code table has more codes than fit");
    CHECK(fault_of("000 101 100 010") == "its code table has lengths wider than 4 bits");
    CHECK(fault_of("000 001 100 010 1111 0000") == "its code table has a length above 15");
    CHECK(fault_of("000 000 000000111000000 010") == "its code table runs past byte value 255");
}
