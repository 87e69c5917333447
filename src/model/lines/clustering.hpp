// Decides which columns share a Huffman code. A cluster of its own fits a column best, but costs a
// table, and the time to build it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "model/lines/value_encoder.hpp"

namespace huffstream::model::lines {

/// Gives each column a cluster below `first_matched_cluster`. Busy columns get their own, and the
/// rest are pooled by how often they change.
void cluster_by_change_rate(const value_encoder& values, std::vector<std::uint8_t>& clusters);

/// Likewise, but each column, the busiest first, joins the cluster that it lengthens least.
void cluster_by_cost(const value_encoder& values, std::vector<std::uint8_t>& clusters);

}  // namespace huffstream::model::lines
