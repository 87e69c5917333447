#pragma once

// The models of levels 2 to 9. A model turns a block into several byte sequences, which Huffman
// codes shrink far more than they would the block.
//
//   model.cpp      chooses a model for each block, with the settings in levels.hpp.
//   lines/         is the line model: templates, and columns of the values that fill them. Start at
//                  line_encoder.hpp. It hands its remaining text to the match model.
//   matches/       is the match model, LZ77. Start at match_encoder.hpp.
//   sequences.hpp  stores one byte sequence of either model, in the smallest of several forms.
//                  Long sequences go to src/huffman, and short ones to plain_order.hpp.
//
// Both models write counts as varints (byte_reader.hpp), and larger numbers as a symbol
// (binning.hpp) plus raw bits (raw_bits.hpp). entropy.hpp estimates sizes for their choices.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>

#include "base/bytes.hpp"
#include "huffman/observer.hpp"
#include "kernels/kernel.hpp"
#include "model/levels.hpp"
#include "model/outline_test.hpp"

namespace huffstream::model {

enum class kind : std::uint8_t { matches, lines };

struct encoding {
    kind model;
    std::size_t size;
    /// How many newlines the block has, if the model has counted them.
    std::optional<std::size_t> newlines;
};

/// Keeps its memory from block to block, and nothing else: the output depends only on the block
/// and the level.
class encoder {
public:
    explicit encoder(const kernels::kernel& kernel);
    ~encoder();

    /// Writes `block` to the start of `out`, or returns nothing if no model fits there.
    std::optional<encoding> encode(byte_view block, int level, byte_span out);

    /// If the latest block suits the line model but exceeds one of its limits: about how many of
    /// its first bytes are within them.
    [[nodiscard]] std::optional<std::size_t> fitting_size() const noexcept;

private:
    class state;
    std::unique_ptr<state> state_;
};

class decoder {
public:
    /// `on_sequence`, if not null, must outlive the decoder.
    explicit decoder(const kernels::kernel& kernel, const huffman::observer* on_sequence = nullptr);
    ~decoder();

    /// Fills `block` from exactly the bytes of `payload`, or throws `malformed`. Returns false,
    /// with `block` untouched, for a line model payload to which `is_wanted` says no.
    bool decode(kind model, byte_view payload, byte_span block,
                const outline_test* is_wanted = nullptr);

    /// How many newlines the latest block of the line model has.
    [[nodiscard]] std::size_t line_newlines() const;

private:
    class state;
    std::unique_ptr<state> state_;
};

}  // namespace huffstream::model
