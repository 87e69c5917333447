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
        rank_strip(strip, ranks);
        if (!write_strip(ranks, strip.size(), rest)) {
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

bool sequence_encoder::write_strip(std::uint8_t* ranks, std::size_t size, byte_span& out) const {
    struct slice {
        std::uint8_t* ranks;
        std::size_t size;
        /// Scratch memory from here up is free.
        std::uint8_t* spare;
    };
    std::array<slice, max_code_length + 1> waiting;
    std::size_t waiting_count = 0;
    slice current = {ranks, size, ranks + scratch_room(size)};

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
            const std::size_t right = kernel_->split(current.ranks, current.size, at.rank, bits,
                                                     current.spare, current.ranks);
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
