// Finds the columns whose values are cheaper in parts:
//
//   17:45:11-0700    17:45:11 -0700     Steps no longer carry the digits that never change.
//   0.8032775        0. 8032775         Digits of any length are a number, and not a literal.
//   net/ipv6/sit.o   net/ipv6/ sit .o   The ends are `same`, and the middle may be in the history.
#pragma once

#include <vector>

#include "model/lines/column_table.hpp"

namespace huffstream::model::lines {

/// `table` must be gathered.
std::vector<column_cut> find_cuts(const column_table& table);

}  // namespace huffstream::model::lines
