#pragma once

// The parser and the search settings of each effort of the match model.

#include <array>
#include <cstddef>

#include "model/entropy.hpp"
#include "model/matches/fast_parser.hpp"
#include "model/matches/lazy_parser.hpp"
#include "model/matches/optimal_parser.hpp"

namespace huffstream::model {

inline constexpr int first_lazy_effort = 4;
inline constexpr int first_optimal_effort = 7;
/// A search that overspends its budget drops as far as this. It then uses the first row of
/// `lazy_settings`, because the fast parser does not keep the hash chains up to date.
inline constexpr int fallback_effort = first_lazy_effort - 1;

// clang-format off
inline constexpr std::array<fast_parser::settings, 2> fast_settings{{
    /* 2 */ {.table_bits = 14, .hash_bytes = 7, .nice_length = 32},
    /* 3 */ {.table_bits = 16, .hash_bytes = 6, .nice_length = 1024},
}};

inline constexpr std::array<lazy_parser::settings, 4> lazy_settings{{
    /* fallback */ {.search = {.short_depth = 1, .long_depth = 1, .nice_length = 16},
                    .lookahead = 0, .skip_bits = 2},
    /* 4 */        {.search = {.short_depth = 1, .long_depth = 1, .nice_length = 64},
                    .lookahead = 1, .skip_bits = 6},
    /* 5 */        {.search = {.short_depth = 2, .long_depth = 4, .nice_length = 128},
                    .lookahead = 1, .skip_bits = 6},
    /* 6 */        {.search = {.short_depth = 6, .long_depth = 16, .nice_length = 256},
                    .lookahead = 2, .skip_bits = 7},
}};

inline constexpr std::array<optimal_parser::settings, 3> optimal_settings{{
    /* 7 */ {.search = {.short_depth = 3, .long_depth = 6, .nice_length = 128},
             .passes = 1, .max_trim = 4, .min_lead = 2 * bit_cost},
    /* 8 */ {.search = {.short_depth = 6, .long_depth = 16, .nice_length = 256},
             .passes = 2, .max_trim = 12, .min_lead = bit_cost},
    /* 9 */ {.search = {.short_depth = 16, .long_depth = 48, .nice_length = 512},
             .passes = 3, .max_trim = 32, .min_lead = bit_cost / 2},
}};

/// How many search steps a byte may take on average. Without a budget, input that is dense with
/// short matches takes up to ten times as long as a log.
inline constexpr std::array<std::size_t, 6> steps_per_byte{
    /* 4 */ 1, /* 5 */ 1, /* 6 */ 2, /* 7 */ 5, /* 8 */ 8, /* 9 */ 12};
// clang-format on

}  // namespace huffstream::model
