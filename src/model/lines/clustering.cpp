#include "model/lines/clustering.hpp"

#include <algorithm>
#include <array>

#include "model/entropy.hpp"

namespace huffstream::model::lines {
namespace {

/// Columns without a cluster of their own go by whether they change rarely, sometimes or mostly.
constexpr std::size_t default_clusters = 3;
/// Columns that change at most once in 8 values are kept apart, so their sequence can be sparse.
constexpr std::size_t rare_change_divisor = 8;
/// With this many changes, a column is likely to repay a Huffman table of its own.
constexpr std::size_t own_cluster_changes = 128;
/// Below this, storing a column's best cluster costs more than it gains.
constexpr std::size_t min_weighed_changes = 8;
/// Each weighed column is compared with every cluster, so this bounds the time.
constexpr std::size_t max_weighed_columns = 1024;
/// These estimate the size of a Huffman table: a fixed part, and a part for each symbol.
constexpr std::int64_t table_cost = 80 * bit_cost;
constexpr std::int64_t table_entry_cost = 6 * bit_cost;

std::uint8_t default_cluster(const value_encoder& values, std::size_t column) {
    const std::size_t size = values.symbols(column).size();
    const std::size_t changes = values.changes(column);
    const bool rarely = changes <= size / rare_change_divisor;
    const bool mostly = 2 * changes >= size;
    return rarely ? 0 : mostly ? 2 : 1;
}

/// The counts of the symbols in a column or a cluster.
class histogram {
public:
    void add(byte_view symbols) {
        for (const std::uint8_t each : symbols) {
            if (counts_[each]++ == 0) {
                present_[distinct_++] = each;
            }
        }
        total_ += static_cast<std::uint32_t>(symbols.size());
    }

    /// How much this cluster's coded symbols and table would grow if `more` were added.
    [[nodiscard]] std::int64_t growth_with(const histogram& more) const {
        std::int64_t growth = weight(total_ + more.total_) - weight(total_);
        for (const std::uint8_t each : std::span(more.present_).first(more.distinct_)) {
            growth -= weight(counts_[each] + more.counts_[each]) - weight(counts_[each]);
            growth += counts_[each] == 0 ? table_entry_cost : 0;
        }
        return growth + (total_ == 0 ? table_cost : 0);
    }

private:
    /// Returns `count` times its logarithm. The rounding of `log2_cost` would swamp small changes
    /// to large counts, so this finds each bit by squaring: that doubles the logarithm, and the bit
    /// is 1 if the result reaches 2. For 3 = 2 * 1.5: 1.5^2 = 2.25 gives a 1 and leaves 1.125,
    /// whose square 1.27 gives a 0, and so on. So log2(3) is 1.10... in binary.
    static std::int64_t weight(std::uint32_t count) {
        constexpr unsigned fraction_bits = 20;
        const unsigned whole = width_of(count) - 1;
        std::uint64_t scaled = std::uint64_t{count} << (31 - whole);
        std::uint64_t logarithm = whole;
        const unsigned wanted = std::min(whole + 3, fraction_bits);
        for (unsigned bit = 0; bit < wanted; ++bit) {
            scaled = scaled * scaled >> 31;
            const std::uint64_t doubled = scaled >> 32;
            logarithm = 2 * logarithm + doubled;
            scaled >>= doubled;
        }
        return static_cast<std::int64_t>(count * (2 * logarithm + 1) * bit_cost >> (wanted + 1));
    }

    symbol_counts counts_{};
    std::array<std::uint8_t, 256> present_{};
    std::size_t distinct_ = 0;
    std::uint32_t total_ = 0;
};

}  // namespace

void cluster_by_change_rate(const value_encoder& values, std::vector<std::uint8_t>& clusters) {
    clusters.resize(values.column_count());
    std::size_t used = default_clusters;
    for (std::size_t column = 0; column < clusters.size(); ++column) {
        const bool own =
            values.changes(column) >= own_cluster_changes && used < first_matched_cluster;
        clusters[column] =
            own ? static_cast<std::uint8_t>(used++) : default_cluster(values, column);
    }
}

void cluster_by_cost(const value_encoder& values, std::vector<std::uint8_t>& clusters) {
    clusters.resize(values.column_count());
    std::vector<histogram> shared(default_clusters);
    std::vector<std::uint16_t> weighed;
    for (std::size_t column = 0; column < clusters.size(); ++column) {
        if (values.changes(column) >= min_weighed_changes && weighed.size() < max_weighed_columns) {
            weighed.push_back(static_cast<std::uint16_t>(column));
        } else {
            clusters[column] = default_cluster(values, column);
            shared[clusters[column]].add(values.symbols(column));
        }
    }
    std::stable_sort(weighed.begin(), weighed.end(), [&values](std::size_t a, std::size_t b) {
        return values.changes(a) > values.changes(b);
    });
    for (const std::size_t column : weighed) {
        histogram own;
        own.add(values.symbols(column));
        std::size_t best = shared.size();
        std::int64_t least =
            best < first_matched_cluster ? histogram().growth_with(own) : INT64_MAX;
        for (std::size_t cluster = 0; cluster < shared.size(); ++cluster) {
            if (const std::int64_t growth = shared[cluster].growth_with(own); growth < least) {
                least = growth;
                best = cluster;
            }
        }
        shared.resize(std::max(shared.size(), best + 1));
        shared[best].add(values.symbols(column));
        clusters[column] = static_cast<std::uint8_t>(best);
    }
}

}  // namespace huffstream::model::lines
