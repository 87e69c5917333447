#pragma once

// Turns a parser's copies into a segment: format-spec/matches.md.

#include <cstdint>
#include <vector>

#include "base/bytes.hpp"
#include "model/matches/copy_list.hpp"
#include "model/sequences.hpp"

namespace huffstream::model {

class segment_writer {
public:
    explicit segment_writer(sequence_writer& sequences) : sequences_(sequences) {}

    /// Appends `bytes` to `out` as `copies`, or as literals alone if that is smaller.
    void write(byte_view bytes, const copy_list& copies, std::vector<std::uint8_t>& out);

private:
    void write_copies(byte_view bytes, const copy_list& copies, std::vector<std::uint8_t>& out);
    void write_literals(byte_view bytes, std::vector<std::uint8_t>& out);

    sequence_writer& sequences_;
    std::vector<std::uint8_t> scratch_;
    std::vector<std::uint8_t> alternative_;
};

}  // namespace huffstream::model
