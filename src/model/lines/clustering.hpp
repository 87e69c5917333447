// Decides which columns form a cluster, and so share a Huffman code. A code of its own fits a
// column best, but costs a table, and the time to build it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "model/lines/value_encoder.hpp"

namespace huffstream::model::lines {

/// Gives each column a cluster below `first_matched_cluster`. Columns with many changes get their
/// own, and the rest are grouped by how often they change.
void cluster_by_change_rate(const value_encoder& values, std::vector<std::uint8_t>& clusters);

/// Does the same, but each column, from the one with the most changes down, joins the cluster whose
/// coded size it adds least to.
void cluster_by_cost(const value_encoder& values, std::vector<std::uint8_t>& clusters);

}  // namespace huffstream::model::lines
