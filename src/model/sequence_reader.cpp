#include <algorithm>
#include <string>

#include "base/malformed.hpp"
#include "model/raw_bits.hpp"
#include "model/sequence_forms.hpp"
#include "model/sequences.hpp"

namespace huffstream::model {
namespace {

std::size_t read_head(byte_reader& in) {
    return in.varint(head_of(form::cut, max_section_size));
}

form form_of(std::size_t head) {
    return static_cast<form>(low_bits(head, form_bits));
}

std::size_t argument_of(std::size_t head, std::size_t limit) {
    if (head >> form_bits > limit) {
        throw malformed("a sequence has an impossible head");
    }
    return head >> form_bits;
}

void read_packed(byte_reader& in, unsigned width, byte_span symbols) {
    if (width == 8) {
        copy_bytes(in.take(symbols.size()), symbols.data());
        return;
    }
    bit_reader bits(in.rest());
    for (std::uint8_t& symbol : symbols) {
        symbol = static_cast<std::uint8_t>(bits.read(width));
    }
    in.take(bits.finish());
}

}  // namespace

void sequence_reader::read(byte_reader& in, byte_span symbols, std::string_view name) {
    while (!symbols.empty()) {
        std::size_t head = read_head(in);
        std::size_t size = symbols.size();
        if (form_of(head) == form::cut) {
            size = argument_of(head, symbols.size() - 1);
            head = read_head(in);
        }
        if (size == 0 || size > max_section_size) {
            throw malformed("a sequence has a section of an impossible size");
        }
        read_section(in, head, symbols.first(size), name, 0);
        symbols = symbols.subspan(size);
    }
}

void sequence_reader::read_section(byte_reader& in, std::size_t head, byte_span symbols,
                                   std::string_view name, unsigned depth) {
    if (head == head_of(form::tree_order)) {
        in.take(tree_order_.read(in.rest(), symbols, name));
    } else if (head == head_of(form::plain_order)) {
        in.take(plain_order_.read(in.rest(), symbols, name));
    } else if (form_of(head) == form::packed) {
        read_packed(in, 8 - static_cast<unsigned>(argument_of(head, 7)), symbols);
    } else if (form_of(head) == form::run || form_of(head) == form::sparse) {
        std::fill(symbols.begin(), symbols.end(),
                  static_cast<std::uint8_t>(argument_of(head, 255)));
        if (form_of(head) == form::sparse) {
            read_sparse(in, symbols, name, depth);
        }
    } else {
        throw malformed("a sequence has an impossible head");
    }
}

/// Puts the exceptions into `symbols`, which hold the usual symbol.
void sequence_reader::read_sparse(byte_reader& in, byte_span symbols, std::string_view name,
                                  unsigned depth) {
    if (depth == max_sparse_depth) {
        throw malformed("sparse sequences are nested too deeply");
    }
    const std::size_t count = in.varint(symbols.size() / 2);
    if (count == 0) {
        throw malformed("a sparse sequence has no exceptions");
    }
    const auto read_part = [&](byte_span part, const char* suffix) {
        const std::string label =
            on_sequence_ != nullptr ? std::string(name) + suffix : std::string();
        read_section(in, read_head(in), part, label, depth + 1);
    };
    const byte_span room = exceptions_[depth].room(2 * count);
    const byte_span gaps = room.first(count);
    const byte_span exceptions = room.last(count);
    read_part(gaps, ", gaps");
    read_part(exceptions, ", exceptions");

    bit_reader bits(in.rest());
    std::size_t position = 0;
    for (std::size_t i = 0; i < count; ++i) {
        position += gap_binning.join(gaps[i], bits.peek());
        bits.skip(gap_binning.raw_count(gaps[i]));
        if (position >= symbols.size()) {
            throw malformed("an exception lies past its sequence's end");
        }
        symbols[position++] = exceptions[i];
    }
    in.take(bits.finish());
}

}  // namespace huffstream::model
