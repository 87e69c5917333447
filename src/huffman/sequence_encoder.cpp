#include "huffman/sequence_encoder.hpp"

#include <algorithm>
#include <cstring>

namespace huffstream::huffman {

using kernels::margin;

std::size_t sequence_encoder::plan(const symbol_counts& counts, const code_lengths& lengths) {
    lengths_ = lengths;
    table_size_ = write_table(lengths_, table_);
    return table_size_ + (coded_bits(counts, lengths_) + 7) / 8;
}

std::optional<std::size_t> sequence_encoder::write(byte_view symbols, byte_span out) {
    if (out.size() < table_size_) {
        return std::nullopt;
    }
    copy_bytes(table(), out.data());
    byte_span rest = out.subspan(table_size_);

    code_.assign(lengths_);
    tree_.assign(code_);
    std::uint8_t rank = 0;
    std::uint8_t largest = 0;
    for (const std::uint8_t symbol : code_.symbols()) {
        rank_of_[symbol] = rank++;
        largest = std::max(largest, symbol);
    }
    largest_symbol_ = largest;

    std::uint8_t* const ranks = scratch_.room(scratch_size).data();
    for (std::size_t done = 0; done < symbols.size(); done += strip_size) {
        const byte_view strip = symbols.subspan(done, std::min(strip_size, symbols.size() - done));
        if (!write_strip(strip, ranks, rest)) {
            return std::nullopt;
        }
    }
    return out.size() - rest.size();
}

void sequence_encoder::rank_strip(byte_view strip, std::uint8_t* ranks) const {
    // The caller's span has no margin, so the kernel gets whole steps only.
    const std::size_t whole = strip.size() / margin * margin;
    kernel_->map(strip.data(), whole, rank_of_.data(), largest_symbol_, ranks);
    for (std::size_t i = whole; i < strip.size(); ++i) {
        ranks[i] = rank_of_[strip[i]];
    }
}

/// Ranks `strip` and splits it at the root. Returns how many went right.
std::size_t sequence_encoder::split_root(byte_view strip, std::uint8_t* bits, std::uint8_t* left,
                                         std::uint8_t* right) const {
    const std::uint8_t pivot = tree_.nodes()[0].rank;
    std::size_t fused = 0;
    std::size_t rights = 0;
    if (kernel_->map_and_split != nullptr && largest_symbol_ < 128 && strip.size() > margin) {
        // The caller's span has no margin, so its last bytes serve as one.
        fused = (strip.size() / margin - 1) * margin;
        rights =
            kernel_->map_and_split(strip.data(), fused, rank_of_.data(), pivot, bits, left, right);
    }
    const byte_view rest = strip.subspan(fused);
    std::uint8_t* const ranks = right + rights;
    rank_strip(rest, ranks);
    std::memset(ranks + rest.size(), 0, margin);
    return rights + kernel_->split(ranks, rest.size(), pivot, bits + fused / 8,
                                   left + fused - rights, ranks);
}

bool sequence_encoder::write_strip(byte_view strip, std::uint8_t* ranks, byte_span& out) const {
    struct slice {
        std::uint8_t* ranks;
        std::size_t size;
        /// Scratch memory from here up is free.
        std::uint8_t* spare;
    };
    std::array<slice, max_code_length + 1> waiting;
    std::size_t waiting_count = 0;
    slice current = {ranks, strip.size(), ranks + scratch_room(strip.size())};
    const node& root = tree_.nodes()[0];
    if (root.is_group()) {
        rank_strip(strip, ranks);
    }

    for (const node& at : tree_.nodes()) {
        const std::size_t stored = at.stored_size(current.size);
        // Near the end of `out` the kernel's margin does not fit, so the bits go via scratch
        // memory.
        const bool direct = stored + margin <= out.size();
        if (!direct && stored > out.size()) {
            return false;
        }
        std::uint8_t* const bits = direct ? out.data() : current.spare + scratch_room(current.size);

        if (at.is_group()) {
            if (at.width == 8) {
                std::memcpy(bits, current.ranks, stored);
            } else if (at.width != 0) {
                std::memset(current.ranks + current.size, at.rank, margin);
                kernel_->pack(current.ranks, current.size, at.rank, at.width, bits);
            }
            if (waiting_count != 0) {
                current = waiting[--waiting_count];
            }
        } else {
            // The right side is the deeper one, so it stays in place and fewer cache lines are
            // used.
            std::memset(current.ranks + current.size, 0, margin);
            const std::size_t right = &at == &root
                                          ? split_root(strip, bits, current.spare, ranks)
                                          : kernel_->split(current.ranks, current.size, at.rank,
                                                           bits, current.spare, current.ranks);
            waiting[waiting_count++] = {current.ranks, right, current.spare};
            const std::size_t left = current.size - right;
            current = {current.spare, left, current.spare + scratch_room(left)};
        }

        if (!direct) {
            copy_bytes({bits, stored}, out.data());
        }
        out = out.subspan(stored);
    }
    return true;
}

}  // namespace huffstream::huffman
