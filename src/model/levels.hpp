#pragma once

// What each level spends. docs/levels.md says the same in words.

#include <array>
#include <cstddef>
#include <cstdint>

namespace huffstream::model {

inline constexpr std::size_t kib = 1024;
inline constexpr std::size_t mib = 1024 * kib;

/// The models that a level may put in front of the Huffman coder.
enum class model_set : std::uint8_t { none, matches, lines_or_matches };

/// How much work goes into choosing a block's model.
enum class choice_policy : std::uint8_t {
    fast,        ///< Searches deeply for matches only where a sample shows a clear gain.
    normal,      ///< Always searches deeply for matches.
    exhaustive,  ///< Also compares all ways to model a block, even if the usual one looks good.
};

/// Which plans are tried by coding the whole block with them.
enum class trial_depth : std::uint8_t {
    none,
    prices,    ///< Each preference, with the key that the sample chose.
    thorough,  ///< Also the next best keys, and no key.
};

/// How much work goes into the line model's keys and prices: see lines/planner.hpp.
struct plan_effort {
    /// How many columns get a plan.
    std::size_t columns = 0;
    /// How many keys each tries, and on how many of its values.
    std::size_t keys = 0;
    std::size_t sample_size = 0;
    trial_depth trials = trial_depth::none;
};

/// An effort is a row of the table in matches/efforts.hpp: 2 and 3 parse greedily, 4 to 6 lazily,
/// and 7 to 9 optimally.
struct level_settings {
    /// The default. Larger blocks compress better; smaller ones make seeking finer.
    std::size_t block_size = 0;
    model_set models = model_set::lines_or_matches;
    choice_policy choice = choice_policy::fast;
    /// The models are compared on at most this many bytes of a block.
    std::size_t sample_size = 0;

    /// The effort for a block that goes to the match model.
    int match_effort = 0;
    /// The effort for such a block if it repeats itself as logs do, which makes searching quicker.
    int repetitive_effort = 0;

    /// The effort for the line model's template text and literal text.
    int text_effort = 0;
    /// The effort for that text if it is over 1/`bulk_divisor` of the block.
    int bulk_effort = 0;
    std::size_t bulk_divisor = 1;
    /// The effort with which the line model tries its symbols as matches; 0 for not at all.
    int symbol_effort = 0;
    /// Whether values are cut into parts where that makes them cheaper: see lines/cuts.hpp. That
    /// also opens the token styles for transcripts and for optional fields.
    bool cuts_values = false;
    plan_effort plan{};
    /// Whether columns share codes by their cost, and not just by how often they change.
    bool clusters_by_cost = false;
};

// clang-format off
inline constexpr std::array<level_settings, 9> level_table{{
    // Level 1
    {.block_size = 128 * kib, .models = model_set::none},
    // Level 2
    {.block_size = 1 * mib, .models = model_set::matches,
     .match_effort = 2, .repetitive_effort = 2},
    // Level 3
    {.block_size = 4 * mib, .choice = choice_policy::fast, .sample_size = 24 * kib,
     .match_effort = 2, .repetitive_effort = 2,
     .text_effort = 2, .bulk_effort = 2},
    // Level 4
    {.block_size = 4 * mib, .choice = choice_policy::fast, .sample_size = 32 * kib,
     .match_effort = 3, .repetitive_effort = 3,
     .text_effort = 3, .bulk_effort = 3, .cuts_values = true},
    // Level 5
    {.block_size = 4 * mib, .choice = choice_policy::fast, .sample_size = 32 * kib,
     .match_effort = 3, .repetitive_effort = 4,
     .text_effort = 3, .bulk_effort = 3, .cuts_values = true,
     .plan = {.columns = 5, .keys = 6, .sample_size = 192}},
    // Level 6
    {.block_size = 4 * mib, .choice = choice_policy::fast, .sample_size = 48 * kib,
     .match_effort = 4, .repetitive_effort = 5,
     .text_effort = 4, .bulk_effort = 4, .symbol_effort = 3, .cuts_values = true,
     .plan = {.columns = 10, .keys = 6, .sample_size = 256}},
    // Level 7
    {.block_size = 4 * mib, .choice = choice_policy::normal, .sample_size = 128 * kib,
     .match_effort = 5, .repetitive_effort = 6,
     .text_effort = 6, .bulk_effort = 5, .bulk_divisor = 3, .symbol_effort = 4, .cuts_values = true,
     .plan = {.columns = 64, .keys = 8, .sample_size = 1024}, .clusters_by_cost = true},
    // Level 8
    {.block_size = 4 * mib, .choice = choice_policy::exhaustive, .sample_size = 128 * kib,
     .match_effort = 7, .repetitive_effort = 7,
     .text_effort = 7, .bulk_effort = 6, .bulk_divisor = 3, .symbol_effort = 5, .cuts_values = true,
     .plan = {.columns = 128, .keys = 12, .sample_size = 2048, .trials = trial_depth::prices},
     .clusters_by_cost = true},
    // Level 9
    {.block_size = 4 * mib, .choice = choice_policy::exhaustive, .sample_size = 192 * kib,
     .match_effort = 7, .repetitive_effort = 9,
     .text_effort = 9, .bulk_effort = 7, .bulk_divisor = 3, .symbol_effort = 9, .cuts_values = true,
     .plan = {.columns = 256, .keys = 16, .sample_size = 4096, .trials = trial_depth::thorough},
     .clusters_by_cost = true},
}};
// clang-format on

/// `level` is from 1 to 9.
constexpr const level_settings& settings_of(int level) noexcept {
    return level_table[static_cast<std::size_t>(level - 1)];
}

constexpr std::size_t default_block_size(int level) noexcept {
    return settings_of(level).block_size;
}

}  // namespace huffstream::model
