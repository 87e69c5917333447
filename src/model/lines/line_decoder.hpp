// Decodes what line_encoder writes: format-spec/lines.md.
#pragma once

#include <vector>

#include "base/buffer.hpp"
#include "base/bytes.hpp"
#include "model/byte_reader.hpp"
#include "model/lines/parsed_payload.hpp"
#include "model/outline_test.hpp"

namespace huffstream::model::lines {

/// Keeps its scratch memory from call to call.
class line_decoder {
public:
    line_decoder(sequence_reader& sequences, match_decoder& matches) noexcept
        : kernel_(sequences.kernel()), parsed_(sequences, matches) {}

    /// Fills `block`, reading from `in` just what the encoder wrote, or throws `malformed`.
    /// Returns false, with `block` untouched, if `is_wanted` is given and says no.
    bool decode(byte_reader& in, byte_span block, const outline_test* is_wanted = nullptr);

    /// How many newlines the latest block has.
    [[nodiscard]] std::size_t newlines() const { return parsed_.newlines(); }

private:
    const kernels::kernel& kernel_;
    parsed_payload parsed_;
    buffer block_history_;
    std::vector<value_ref> cells_;
};

}  // namespace huffstream::model::lines
