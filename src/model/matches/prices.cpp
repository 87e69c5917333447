#include "model/matches/prices.hpp"

#include <numeric>

namespace huffstream::model {
namespace {

// The first prices of literals come from a sample of about this many bytes.
constexpr std::size_t initial_sample_size = 2048;

// Counts lose a quarter after each chunk, so that the prices follow the last few chunks.
constexpr std::uint32_t decay_divisor = 4;

/// An unseen symbol counts as half an occurrence, and no Huffman code is shorter than one bit.
void price_symbols(const symbol_counts& counts, std::array<std::uint32_t, 256>& costs) {
    const std::uint32_t total = std::accumulate(counts.begin(), counts.end(), 0U);
    const std::uint32_t whole = log2_cost(2 * total + 16);
    for (std::size_t symbol = 0; symbol < counts.size(); ++symbol) {
        costs[symbol] = std::max(whole - log2_cost(2 * counts[symbol] + 1), bit_cost);
    }
}

void price_numbers(const symbol_counts& counts, const binning& bins,
                   std::array<std::uint32_t, 256>& costs) {
    price_symbols(counts, costs);
    for (std::size_t symbol = 0; symbol < costs.size(); ++symbol) {
        costs[symbol] += bit_cost * bins.raw_count(static_cast<std::uint8_t>(symbol));
    }
}

}  // namespace

choice_counts choice_counts::initial(byte_view bytes, const copy_binnings& binnings) {
    choice_counts counts;
    const std::size_t step = bytes.size() / initial_sample_size | 1;
    for (std::size_t i = 0; i < bytes.size(); i += step) {
        ++counts.literals[bytes[i]];
    }
    // The rest only gives the first pass a shape: short runs and lengths are likelier than long
    // ones, offsets are spread evenly over their widths, and recent offsets are likeliest.
    for (std::uint32_t number = 0; number < 64; ++number) {
        counts.runs[binnings.literals.split(number).symbol] +=
            128 / (number + 1) / (number / 4 + 1);
        counts.lengths[binnings.length.split(number).symbol] += 128 / (number + 4);
    }
    for (std::uint32_t number = 3; number < bytes.size(); number += number / 8 + 1) {
        counts.offsets[binnings.offset.split(number).symbol] += 4;
    }
    counts.offsets[0] = 40;
    counts.offsets[1] = 20;
    counts.offsets[2] = 10;
    return counts;
}

void choice_counts::add(byte_view bytes, std::span<const copy> copies,
                        const copy_binnings& binnings) {
    const auto count_literals = [&](std::size_t run) {
        for (const std::uint8_t byte : bytes.first(run)) {
            ++literals[byte];
        }
    };
    recent_offsets recent;
    for (const copy& next : copies) {
        count_literals(next.literals);
        bytes = bytes.subspan(next.literals + next.length);
        const std::uint32_t number = recent.number_of(next.offset);
        recent.use(number, next.offset);
        ++runs[binnings.literals.split(next.literals).symbol];
        ++lengths[binnings.length.split(next.length - min_match_length).symbol];
        ++offsets[binnings.offset.split(number).symbol];
    }
    count_literals(bytes.size());
}

void choice_counts::decay() {
    for (symbol_counts* counts : {&literals, &runs, &lengths, &offsets}) {
        for (std::uint32_t& count : *counts) {
            count -= count / decay_divisor;
        }
    }
}

void prices::update(const choice_counts& counts, const copy_binnings& binnings) {
    binnings_ = &binnings;
    price_symbols(counts.literals, literals_);
    price_numbers(counts.runs, binnings.literals, runs_);
    price_numbers(counts.lengths, binnings.length, lengths_);
    price_numbers(counts.offsets, binnings.offset, offsets_);
    for (std::uint32_t number = 0; number < direct_numbers; ++number) {
        short_runs_[number] = runs_[binnings.literals.split(number).symbol];
        short_lengths_[number] = lengths_[binnings.length.split(number).symbol];
    }
}

}  // namespace huffstream::model
