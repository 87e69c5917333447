#pragma once

// Spells frames and payloads field by field, so that any field can be made wrong while the
// checksums stay right. It shares no code with the library or with the second decoder.

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace forge {

using number = std::uint64_t;
/// Any bytes, not only text.
using bytes = std::string;

number xxh3(std::string_view data);
bytes little_endian(number value, std::size_t size);
/// "0A FF" as two bytes.
bytes hex(std::string_view digits);
bytes repeated(std::string_view unit, std::size_t times);

// README.md

enum : number { end, index, stored, run, huffman, matches, lines, skippable = 128 };

inline constexpr std::size_t header_size = 40;

struct frame {
    number version = 1;
    number kind = end;
    number link = 0;
    number plain_size = 0;
    number payload_size = 0;
    number offset = 0;
    number checksum = 0;
    number newlines = 0;
    bytes payload;
    /// What a decoder should give for it.
    bytes block;
};

using frames = std::vector<frame>;

/// A frame that claims to hold `block`. A model's check and the mask are added to `payload`.
frame data_frame(number kind, const bytes& block, bytes payload);
frame stored_frame(const bytes& block);
frame run_frame(std::size_t size, char byte);
/// An index, end or skippable frame.
frame other_frame(number kind, const bytes& payload);
/// Overwrites part of such a frame's payload, and makes its checksum right.
void patch(frame& target, std::size_t at, const bytes& replacement);

/// The frames' bytes, each header with a right check.
bytes spell(std::span<const frame> all);

/// Gives each frame its offset and link, wherever it is put.
class stream {
public:
    stream& add(frame listed);
    stream& add(const frames& listed);
    stream& add_index();
    /// Adds the end frame, and returns all.
    frames finish();

private:
    void place(frame next);

    frames frames_;
    bytes entries_;
    number hash_ = 0;
    number offset_ = 0;
    number position_ = 0;
    number listed_ = 0;
    number newlines_ = 0;
    number index_position_ = 0;
};

/// A stream of the listed frames, with index frames where they are due.
frames whole_stream(const frames& listed);

// huffman.md, sequences.md and matches.md

struct binning {
    number direct_bits, step_bits, range_bits;
};

/// Raw bits, padded with zeros.
class bits {
public:
    bits& put(number value, number width);
    bits& put_exp_golomb(number value, number order);
    /// Puts the number's field, and returns its symbol.
    char put_number(number value, binning bins);
    [[nodiscard]] const bytes& padded() const { return bytes_; }

private:
    bytes bytes_;
    number size_ = 0;
};

struct table_run {
    number gap;
    std::vector<number> lengths;
};

bytes table(number base, number width, const std::vector<table_run>& runs);

enum : number { packed, run_form, sparse, tree_order, plain_order, cut };

bytes varint(number value);
bytes head(number form, number argument);
/// Long runs become run sections, and the rest is packed in 8 bits.
bytes sequence(std::string_view symbols);

/// The three numbers as they are stored.
struct copy {
    number run, length, offset;
};

bytes segment(std::string_view literals, const std::vector<copy>& copies = {},
              number precision = 0);
/// Segments without copies.
bytes literal_matches(std::string_view text);

}  // namespace forge
