#pragma once

// Levels 2 to 9: a block becomes several byte sequences, each with its own Huffman code.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>

#include "base/bytes.hpp"
#include "huffman/observer.hpp"
#include "kernels/kernel.hpp"

namespace huffstream::model {

enum class kind : std::uint8_t { matches, lines };

struct encoding {
    kind model;
    std::size_t size;
};

/// For a level from 2 to 9.
std::size_t default_block_size(int level) noexcept;

/// Keeps its memory from block to block, and nothing else: the output depends only on the block
/// and the level.
class encoder {
public:
    explicit encoder(const kernels::kernel& kernel);
    ~encoder();

    /// Writes `block` to the start of `out`, or returns nothing if no model fits there.
    std::optional<encoding> encode(byte_view block, int level, byte_span out);

private:
    class state;
    std::unique_ptr<state> state_;
};

class decoder {
public:
    /// `watcher`, if not null, must outlive the decoder.
    explicit decoder(const kernels::kernel& kernel, const huffman::observer* watcher = nullptr);
    ~decoder();

    /// Fills `block` from exactly the bytes of `payload`, or throws `malformed`.
    void decode(kind model, byte_view payload, byte_span block);

private:
    class state;
    std::unique_ptr<state> state_;
};

}  // namespace huffstream::model
