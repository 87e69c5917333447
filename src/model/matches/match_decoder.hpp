#pragma once

// Decodes what match_encoder writes: format-spec/matches.md.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "model/byte_reader.hpp"
#include "model/sequences.hpp"

namespace huffstream::model {

/// Keeps its scratch memory, under 512 KiB, from call to call.
class match_decoder {
public:
    explicit match_decoder(sequence_reader& sequences) : sequences_(sequences) {}

    /// Fills `bytes`, reading from `in` just what the encoder wrote, or throws `malformed`.
    void decode(byte_reader& in, byte_span bytes);

private:
    /// Decodes one segment to `bytes[done...]` and returns where it ends.
    std::size_t decode_segment(byte_reader& in, byte_span bytes, std::size_t done);

    sequence_reader& sequences_;
    std::vector<std::uint8_t> symbols_;
};

}  // namespace huffstream::model
