#include "huffman/sequence_decoder.hpp"

#include <algorithm>
#include <cstring>

#include "base/malformed.hpp"
#include "huffman/table.hpp"

namespace huffstream::huffman {

using kernels::margin;

namespace {

/// Call this after the node's bits have been read. Before that, it would miss the cache.
void check_padding(const std::uint8_t* bits, std::size_t used) {
    if (used != 0 && unsigned{bits[(used - 1) / 8]} >> ((used - 1) % 8 + 1) != 0) {
        throw malformed("its code bits have padding that is not zero");
    }
}

}  // namespace

std::size_t sequence_decoder::read(byte_view in, byte_span symbols, std::string_view name) {
    code_lengths lengths;
    std::size_t taken = read_table(in, lengths);
    code_.assign(lengths);
    tree_.assign(code_);
    scratch_.room(margin + scratch_size);
    const std::span<const std::uint8_t> ranked = code_.symbols();
    newline_rank_ =
        static_cast<std::size_t>(std::find(ranked.begin(), ranked.end(), '\n') - ranked.begin());
    newlines_ = 0;
    for (std::size_t done = 0; done < symbols.size(); done += strip_size) {
        const byte_span strip = symbols.subspan(done, std::min(strip_size, symbols.size() - done));
        taken += locate_nodes(in.subspan(taken), strip.size());
        write_strip(strip);
    }
    if (on_sequence_ != nullptr) {
        (*on_sequence_)(name, lengths, symbols);
    }
    return taken;
}

/// Finds each node's bits and number of symbols. Once this has passed, no bit pattern can lead the
/// kernels out of bounds, since the children's sizes are counted from the very bits that they read.
std::size_t sequence_decoder::locate_nodes(byte_view in, std::size_t size) {
    const std::span<const node> nodes = tree_.nodes();
    std::size_t taken = 0;

    slices_[0].size = size;
    for (std::size_t index = 0; index < nodes.size(); ++index) {
        const node at = nodes[index];
        const std::size_t symbols = slices_[index].size;
        const std::size_t stored = at.stored_size(symbols);
        if (stored > in.size() - taken) {
            throw malformed("its code bits end early");
        }
        const std::uint8_t* const bits = in.data() + taken;
        slices_[index].bits = bits;
        taken += stored;

        if (!at.is_group()) {
            const std::size_t right = kernel_->count_ones(bits, stored);
            check_padding(bits, symbols);

            slices_[index + 1].size = symbols - right;
            slices_[at.right].size = right;
        }
    }

    // The nodes that end within a kernel's margin of the input's end are read from a copy.
    const std::uint8_t* const end = in.data() + taken;
    const std::uint8_t* start = end;
    std::size_t first = nodes.size();
    while (first != 0 && static_cast<std::size_t>(in.data() + in.size() - start) < margin) {
        start = slices_[--first].bits;
    }
    if (first != nodes.size()) {
        std::uint8_t* const copy = last_bits_.room(strip_size + 2 * margin).data();
        std::fill_n(std::copy(start, end, copy), margin, 0);
        for (std::size_t index = first; index < nodes.size(); ++index) {
            slices_[index].bits = copy + (slices_[index].bits - start);
        }
    }
    return taken;
}

void sequence_decoder::write_strip(byte_span strip) {
    static_assert(kernels::front_margin <= margin);
    std::uint8_t* const scratch = scratch_.data() + margin;
    if (tree_.nodes()[0].is_group()) {
        gather(0, scratch, nullptr);
        copy_bytes({scratch, strip.size()}, strip.data());
        return;
    }
    // The caller's span has no margin, so a last partial step goes through a copy.
    const auto [left, right] = gather_children(0, scratch);
    const std::uint8_t* const bits = slices_[0].bits;
    const std::size_t rest = strip.size() % margin;
    const std::size_t whole = strip.size() - rest;
    kernel_->merge(bits, whole, left, right, strip.data());
    if (rest != 0) {
        const std::size_t right_done = slices_[tree_.nodes()[0].right].size -
                                       kernel_->count_ones(bits + whole / 8, (rest + 7) / 8);
        std::array<std::uint8_t, 2 * margin> last;
        kernel_->merge(bits + whole / 8, rest, left + (whole - right_done), right + right_done,
                       last.data());
        copy_bytes({last.data(), rest}, strip.data() + whole);
    }
}

sequence_decoder::children sequence_decoder::gather_children(std::size_t index,
                                                             std::uint8_t* spare) {
    // The right side is the deeper one. Taking it first lets the left reuse its cache lines.
    const std::size_t right_index = tree_.nodes()[index].right;
    std::uint8_t* const right = spare;
    std::uint8_t* const left = right + scratch_room(slices_[right_index].size);
    gather(right_index, right, left);
    gather(index + 1, left, left + scratch_room(slices_[index + 1].size));
    return {left, right};
}

/// Writes the symbols that pass through a node to `out`. Scratch memory from `spare` up is free.
void sequence_decoder::gather(std::size_t index, std::uint8_t* out, std::uint8_t* spare) {
    const node at = tree_.nodes()[index];
    const auto [bits, size] = slices_[index];
    if (size == 0) {
        return;
    }
    if (!at.is_group()) {
        const auto [left, right] = gather_children(index, spare);
        kernel_->merge(bits, size, left, right, out);
        return;
    }
    if (at.width == 0) {
        std::memset(out, code_.symbols()[at.rank], size);
    } else if (at.width == 8) {
        std::memcpy(out, bits, size);
    } else {
        kernel_->unpack(bits, size, at.width, &code_.symbols()[at.rank], out);
        check_padding(bits, size * at.width);
    }
    if (newline_rank_ >= at.rank && newline_rank_ < at.rank + (1U << at.width)) {
        newlines_ += kernel_->count_byte(out, size, '\n');
    }
}

}  // namespace huffstream::huffman
