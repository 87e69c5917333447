#pragma once

// One byte sequence of a model, in the smallest of several forms: format-spec/sequences.md.

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "base/buffer.hpp"
#include "base/bytes.hpp"
#include "huffman/observer.hpp"
#include "huffman/sequence_decoder.hpp"
#include "huffman/sequence_encoder.hpp"
#include "kernels/kernel.hpp"
#include "model/byte_reader.hpp"
#include "model/plain_order.hpp"

namespace huffstream::model {

/// A sparse section holds two sequences, which may be sparse in turn, down to this depth.
inline constexpr unsigned max_sparse_depth = 2;

/// Holds scratch memory only: what it writes depends on the symbols alone.
class sequence_writer {
public:
    explicit sequence_writer(const kernels::kernel& kernel) noexcept
        : kernel_(&kernel), tree_order_(kernel) {}

    /// Appends `symbols` to `out`. Their count is not stored, and no symbols take no bytes.
    void write(byte_view symbols, std::vector<std::uint8_t>& out);

    [[nodiscard]] const kernels::kernel& kernel() const noexcept { return *kernel_; }

private:
    struct symbol_stats;

    void write_section(byte_view symbols, unsigned depth, std::vector<std::uint8_t>& out);
    void write_counted(byte_view symbols, const huffman::symbol_counts& counts, unsigned depth,
                       std::vector<std::uint8_t>& out);
    void write_sparse(byte_view symbols, const symbol_stats& seen, unsigned depth,
                      std::vector<std::uint8_t>& out);
    byte_view code_within(byte_view symbols, const huffman::symbol_counts& counts,
                          std::size_t limit);

    const kernels::kernel* kernel_;
    huffman::sequence_encoder tree_order_;
    buffer coded_;
    std::array<buffer, max_sparse_depth> exceptions_;
};

class sequence_reader {
public:
    /// `on_sequence`, if not null, must outlive the reader.
    explicit sequence_reader(const kernels::kernel& kernel,
                             const huffman::observer* on_sequence = nullptr) noexcept
        : kernel_(&kernel),
          on_sequence_(on_sequence),
          tree_order_(kernel, on_sequence),
          plain_order_(on_sequence) {}

    /// Fills `symbols` from `in`, or throws `malformed`. The observer sees `name` with each code.
    void read(byte_reader& in, byte_span symbols, std::string_view name);

    [[nodiscard]] const kernels::kernel& kernel() const noexcept { return *kernel_; }

private:
    void read_section(byte_reader& in, std::size_t head, byte_span symbols, std::string_view name,
                      unsigned depth);
    void read_sparse(byte_reader& in, byte_span symbols, std::string_view name, unsigned depth);

    const kernels::kernel* kernel_;
    const huffman::observer* on_sequence_;
    huffman::sequence_decoder tree_order_;
    plain_order_decoder plain_order_;
    std::array<buffer, max_sparse_depth> exceptions_;
};

}  // namespace huffstream::model
