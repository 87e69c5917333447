#include "model/lines/name_parts.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "model/lines/digits.hpp"
#include "model/lines/value_bytes.hpp"

namespace huffstream::model::lines {
namespace {

/// A part must be shared by this many names in a row. In a sorted list, fewer share one by chance.
constexpr std::size_t shared_run = 8;
/// The least shares of all bytes that repay a column of heads, and one of tails.
constexpr std::size_t min_head_percent = 30;
constexpr std::size_t min_tail_percent = 5;

bool is_word_byte(std::uint8_t byte) {
    return is_digit(byte) || is_letter(byte) || byte >= 128;
}

/// Recalling a name whole is cheaper than recalling its parts.
bool are_mostly_distinct(std::span<const byte_view> names) {
    std::vector<std::uint16_t> seen(std::bit_ceil(2 * names.size()));
    std::size_t repeats = 0;
    for (const byte_view name : names) {
        const std::uint64_t hash = hash_of(name);
        const auto tag = static_cast<std::uint16_t>(hash >> 16 | 1);
        repeats += std::exchange(seen[hash >> 32 & (seen.size() - 1)], tag) == tag ? 1U : 0U;
    }
    return 2 * repeats < names.size();
}

/// For each name, the most that it shares with a whole run of its neighbours. With runs of 3:
///
///   shared with the next   9 12  9  0  4
///   result                 9  9  9  9  0  0
template <class Shared>
std::vector<std::uint8_t> shared_in_runs(std::span<const byte_view> names, Shared shared_by) {
    // Zeros on either side stand for the runs that do not fit.
    std::vector<std::uint8_t> sizes(names.size() + 2 * shared_run);
    for (std::size_t i = 0; i + 1 < names.size(); ++i) {
        sizes[shared_run - 1 + i] = static_cast<std::uint8_t>(shared_by(names[i], names[i + 1]));
    }
    const auto fold = [&sizes](std::size_t width, auto combine) {
        for (std::size_t pass = 1; pass < width; ++pass) {
            std::transform(sizes.begin(), sizes.end() - 1, sizes.begin() + 1, sizes.begin(),
                           combine);
        }
    };
    fold(shared_run - 1, [](std::uint8_t a, std::uint8_t b) { return std::min(a, b); });
    fold(shared_run, [](std::uint8_t a, std::uint8_t b) { return std::max(a, b); });
    sizes.resize(names.size());
    return sizes;
}

std::size_t shared_head(byte_view name, byte_view next) {
    std::size_t size = common_prefix(name.data(), next.data(), std::min(name.size(), next.size()));
    while (size != 0 && is_word_byte(name[size - 1])) {
        --size;
    }
    return size;
}

std::size_t shared_tail(byte_view name, byte_view next) {
    std::size_t size = common_suffix(name, next);
    while (size != 0 && is_word_byte(name[name.size() - size])) {
        --size;
    }
    return size;
}

}  // namespace

name_parts find_name_parts(std::span<const byte_view> names) {
    std::size_t all_bytes = 0;
    for (const byte_view name : names) {
        all_bytes += name.size();
    }
    const auto reaches = [all_bytes](const std::vector<std::uint8_t>& sizes, std::size_t percent) {
        return 100 * std::accumulate(sizes.begin(), sizes.end(), std::size_t{0}) >=
               percent * all_bytes;
    };
    name_parts parts = {shared_in_runs(names, shared_head), {}};
    if (!reaches(parts.heads, min_head_percent) || !are_mostly_distinct(names)) {
        return {};
    }
    parts.tails = shared_in_runs(names, shared_tail);
    for (std::size_t i = 0; i < names.size(); ++i) {
        parts.tails[i] =
            std::min(parts.tails[i], static_cast<std::uint8_t>(names[i].size() - parts.heads[i]));
    }
    if (!reaches(parts.tails, min_tail_percent)) {
        parts.tails.clear();
    }
    return parts;
}

}  // namespace huffstream::model::lines
